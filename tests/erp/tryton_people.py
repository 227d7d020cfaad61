"""What people do in Tryton. This runs in Tryton's own environment: python tryton_people.py CONFIG STEP"""

import sys
from datetime import date, timedelta
from decimal import Decimal

from proteus import Model, Wizard, config

config.set_trytond("erp", config_file=sys.argv[1])
TODAY = date.today()


def one(model, *domain):
    return Model.get(model).find(list(domain))[0]


def saved(model, **values):
    record = Model.get(model)(**values)
    record.save()
    return record


def product(code):
    return one("product.product", ("code", "=", code))


def company():
    from trytond.modules.account.tests.tools import create_chart, get_accounts
    from trytond.modules.company.tests.tools import create_company

    create_company()
    create_chart()
    accounts = get_accounts()
    books = {"accounting": True, "account_expense": accounts["expense"], "account_revenue": accounts["revenue"]}
    category, piece = saved("product.category", name="Goods", **books), one("product.uom", ("name", "=", "Unit"))
    box = saved("product.uom", name="Box", symbol="box", category=piece.category, factor=12, rounding=1, digits=0)
    supplier, customer = saved("party.party", name="Example Bolts", code="V"), saved("party.party", name="Example Shop")
    for code in ("BOLT", "NUT", "PIN", "FRAME"):
        template = Model.get("product.template")(name=code.title(), code=code, type="goods", default_uom=piece)
        template.account_category, template.list_price, template.salable = category, Decimal(5), True
        template.purchasable, template.producible = code != "FRAME", code == "FRAME"
        if template.purchasable:
            template.purchase_uom = box if code == "BOLT" else piece
            terms = template.product_suppliers.new(party=supplier, lead_time=timedelta(10))
            terms.prices.new(quantity=0, unit_price=Decimal(24 if code == "BOLT" else 1))
        template.save()
    bill = Model.get("production.bom")(name="Two frames")
    bill.inputs.new(product=product("NUT"), quantity=8)
    bill.outputs.new(product=product("FRAME"), quantity=2)
    bill.save()
    frame = product("FRAME")
    frame.boms.new(bom=bill)
    frame.save()

    main = one("stock.location", ("code", "=", "WH"))
    zone = saved("stock.location", name="Shop floor", type="storage")
    zones = dict.fromkeys(["input_location", "output_location", "storage_location"], zone)
    shop = saved(
        "stock.location",
        name="Shop",
        code="SHOP",
        type="warehouse",
        production_location=main.production_location,
        **zones,
    )
    saved("stock.location.lead_time", warehouse_from=main, warehouse_to=shop, lead_time=timedelta(2))
    count = Model.get("stock.inventory")(location=main.storage_location)
    count.lines.new(product=product("BOLT"), quantity=20)
    count.lines.new(product=product("NUT"), quantity=500)
    count.click("confirm")
    sale = Model.get("sale.sale")(party=customer, warehouse=main, invoice_method="manual")
    sale.lines.new(product=product("BOLT"), quantity=140).unit_price = Decimal(5)
    sale.lines.new(product=product("FRAME"), quantity=10).unit_price = Decimal(50)
    sale.click("quote")
    sale.click("confirm")


def receive(purchase, quantity):
    delivery = Model.get("stock.shipment.in")(supplier=purchase.party, warehouse=purchase.warehouse)
    move = Model.get("stock.move")(purchase.moves[0].id)
    move.quantity = quantity
    delivery.incoming_moves.append(move)
    delivery.click("receive")
    delivery.click("do")


def confirm_and_receive_a_part():
    purchase = one("purchase.purchase")
    purchase.reference, purchase.invoice_method = "Ordered by telephone", "manual"
    purchase.click("quote")
    purchase.click("confirm")
    receive(purchase, 4)

    transfer = one("stock.shipment.internal")
    for step in ("wait", "assign_try", "pack", "ship"):
        transfer.click(step)
    production = one("production")
    production.click("wait")
    print([(move.product.code, move.quantity) for move in [*production.inputs, *production.outputs]])


def finish():
    one("stock.shipment.internal").click("do")
    for step in ("assign_try", "run", "do"):
        one("production").click(step)


def end_them_all_at_once():
    """Before Fillrate has seen any of them listed."""
    received, cancelled, deleted = Model.get("purchase.purchase").find([], order=[("id", "ASC")])
    received.invoice_method = "manual"
    received.click("quote")
    received.click("confirm")
    receive(received, 2)
    cancelled.click("cancel")
    deleted.delete()
    received.duplicate()
    for step in ("wait", "assign_try", "pack", "ship", "do"):
        one("stock.shipment.internal").click(step)
    for step in ("wait", "assign_try", "run"):
        one("production").click(step)
    made = Model.get("stock.move")(one("production").outputs[0].id)
    made.quantity = 8
    made.save()
    one("production").click("do")


def buy_and_receive_a_part_and_a_whole():
    for code, days_ago, coming in (("NUT", 0, 30), ("PIN", 30, 90)):
        purchase = Model.get("purchase.purchase")(party=one("party.party", ("code", "=", "V")), invoice_method="manual")
        purchase.warehouse, purchase.purchase_date = (
            one("stock.location", ("code", "=", "WH")),
            TODAY - timedelta(days_ago),
        )
        purchase.lines.new(product=product(code), quantity=90).unit_price = Decimal(1)
        purchase.click("quote")
        purchase.click("confirm")
        receive(purchase, coming)


def rename_the_bolt_and_lose_the_sale():
    template = product("BOLT").template
    template.code = "BOLT-2"
    template.save()
    sale = one("sale.sale")
    sale.shipments[0].click("cancel")
    handling = Wizard("sale.handle.shipment.exception", [sale])
    handling.form.ignore_moves.extend(handling.form.ignore_moves.find())
    handling.execute("handle")


def retire_the_pin():
    pin = product("PIN")
    pin.active = False
    pin.save()


def count():
    print([len(Model.get(model).find([])) for model in ("purchase.purchase", "stock.shipment.internal", "production")])


globals()[sys.argv[2]]()
