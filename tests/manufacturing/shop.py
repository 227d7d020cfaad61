"""A plant on a known Monday, worked through the API as a scheduler would."""

from datetime import datetime, time

from django.utils import timezone

from inventory.models import Stock
from tests import make
from tests.fillrate.timeline.conftest import day, exported
from tests.replenishment.conftest import run_plan


class Shop:
    def __init__(self, client, monkeypatch):
        self.client, self.monkeypatch = client, monkeypatch

    def wait(self, days):
        self.monkeypatch.setattr(timezone, "now", lambda: timezone.make_aware(datetime.combine(day(days), time(12))))

    def load(self, **tables):
        """Rows with spaces between them. `@n` is the day n days from today."""

        def dated(cell):
            return str(day(int(cell[1:]))) if cell.startswith("@") else cell

        rows = {name: [",".join(map(dated, row.split(","))) for row in text.split()] for name, text in tables.items()}
        return make.load(**{name: "\n".join(lines) for name, lines in rows.items()})

    def build(self, items, bom="", stock="", orders="", **tables):
        """At P, without headers: "A,make,3", "A,B,2", "B,10" and "A,5,@7". What is bought comes from V."""
        bought = [row.split(",")[0] for row in items.split() if ",buy" in row]
        self.load(
            locations="code,kind P,plant",
            vendors="code V",
            items="sku,source,lead_time_days,unit_cost " + " ".join(f"{row},1" for row in items.split()),
            vendor_items="vendor,sku " + " ".join(f"V,{sku}" for sku in bought),
            bom=f"parent,component,quantity {bom}",
            stock="location,sku,on_hand " + " ".join(f"P,{row}" for row in stock.split()),
            customer_orders="order,location,sku,quantity,due_on "
            + " ".join(f"S{n},P,{row}" for n, row in enumerate(orders.split())),
        )
        if tables:
            self.load(**tables)

    def post(self, path, status=None, **values):
        answer = self.client.post(f"/api/v1/{path}/", values, format="json")
        assert answer.status_code == status if status else answer.status_code < 300, answer.text
        return answer.json() if answer.content else None

    def get(self, path, **query):
        answer = self.client.get(f"/api/v1/{path}/", query)
        assert answer.status_code == 200, answer.text
        return answer.json()

    def pk(self, sku, at="P"):
        return make.item_location(sku, at).pk

    def release(self, sku, quantity, due, **more):
        self.pk(sku)
        order = self.post("work-orders", sku=sku, location="P", quantity=quantity, due_on=day(due), **more)
        return f"work-orders/{order['id']}"

    def change(self, order, status=None, **values):
        answer = self.client.patch(f"/api/v1/{order}/", values | ({"status": status} if status else {}), format="json")
        assert answer.status_code == 200, answer.text

    def firm(self, sku, due, quantity, **more):
        version = self.get(f"schedules/{self.pk(sku)}")["version"]
        return self.post(f"schedules/{self.pk(sku)}/edit", week=day(due), quantity=quantity, version=version, **more)

    def parts(self, order, column="to_issue"):
        return {part["sku"]: part[column] for part in self.get(f"{order}/parts")}

    def stock(self):
        return dict(Stock.objects.filter(on_hand__gt=0).values_list("item_location__item__sku", "on_hand"))

    def planned(self, *columns, run=True):
        """By SKU, each new order's quantity and due day, or other columns."""
        if run:
            run_plan()
        found = {}
        for sku, *order in exported("planned_orders", "sku", *(columns or ("quantity", "due_on"))):
            found.setdefault(sku, []).append(tuple(order) if order[1:] else order[0])
        return found

    def totals(self):
        return {sku: round(sum(orders), 6) for sku, orders in self.planned("quantity").items()}

    def actions(self):
        return [(one["kind"], one["sku"], one["quantity"]) for one in self.get("actions")["results"]]
