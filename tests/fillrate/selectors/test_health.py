from fillrate.selectors.data_health import BY_NAME
from manufacturing.models import Programme
from tests import make


def test_each_fault_lists_its_own_records(db, api, web):
    make.load(
        locations="code\nX",
        vendors="code\nV",
        items="sku,unit_cost,source,lead_time_days\nGOOD,,,\nFREE,0,,1\nALONE,1,,1\nSLOW,1,,\nMADE,1,make,1",
        vendor_items="vendor,sku,unit_cost,lead_time_days\nV,GOOD,2,0\nV,FREE,,\nV,SLOW,,",
        stock="sku,location,on_hand\nGOOD,X,0\nFREE,X,-1\nALONE,X,1\nSLOW,X,1\nMADE,X,1",
        purchase_orders="order,vendor,sku,location,quantity,due_on\n1,V,SLOW,X,1,2020-01-01\n2,V,GOOD,X,1,2199-01-01",
        work_orders="order,sku,location,quantity,due_on\nW,MADE,X,1,2020-01-01",
        customer_orders="order,sku,location,quantity,due_on\nC,ALONE,X,1,2020-01-01",
    )
    client = api("viewer")
    names = [fault["name"] for fault in client.get("/api/v1/data-health/").json()["results"]]
    found = {n: [row["sku"] for row in client.get(f"/api/v1/data-health/{n}/").json()["results"]] for n in names}
    found = {name: skus for name, skus in found.items() if skus}
    assert found == {
        "no-cost": ["FREE"],
        "no-vendor": ["ALONE"],
        "no-lead-time": ["SLOW"],
        "no-bill": ["MADE"],
        "overdue-orders": ["SLOW"],
        "overdue-work-orders": ["MADE"],
        "overdue-customer-orders": ["ALONE"],
        "negative-stock": ["FREE"],
    }
    for name, (sku,) in found.items():
        assert sku in web("admin").get(f"/data-health/{name}/").text
        assert sku in web("buyer").get(f"/data-health/{name}/?export=csv").getvalue().decode()


def test_an_expired_bill_is_none_and_rebuilding_needs_no_vendor_or_bill(db):
    make.load(
        locations="code\nX",
        items="sku,source\nOLD,make\nNEW,make\nPART,buy\nCORE,buy\nREBUILT,make",
        stock="sku,location,on_hand\nOLD,X,1\nNEW,X,1\nPART,X,1\nCORE,X,1\nREBUILT,X,1",
        bom="parent,component,quantity,valid_to\nOLD,PART,1,2020-01-01\nNEW,PART,1,",
    )
    core, rebuilt = make.item_location("CORE", "X"), make.item_location("REBUILT", "X")
    Programme.objects.create(item=make.item("NEW"), core=core, item_location=rebuilt, lot_size=1)
    found = {name: [item.sku for item in BY_NAME[name].rows(make.user("admin"))] for name in ("no-bill", "no-vendor")}
    assert found == {"no-bill": ["OLD"], "no-vendor": ["PART"]}
