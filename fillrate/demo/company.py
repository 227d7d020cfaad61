"""People, places, vendors and the bought range."""

from decimal import Decimal
from itertools import product

from common.methods.amounts import to_decimal
from common.models import Company, User
from common.models.roles import Role
from fillrate.demo.context import Demo
from fillrate.demo.ranges import RANGES, VENDORS
from inventory.models import Item, Location, SettingsGroup, SignInGroup, Vendor, VendorItem

LIMITS = {Role.BUYER: Decimal(10_000), Role.MANAGER: Decimal(250_000)}


def build(demo: Demo) -> None:
    Company.objects.create(name="Larkspur Pumps", address="1 Example Works Road\nDayton, OH")
    SettingsGroup.objects.create(scope="company", order_cost=12, service_target=Decimal("0.97"))
    for role in Role:
        demo.users[role] = User.objects.create_user(role.value, role=role.value, approval_limit=LIMITS.get(role))
    for code, name, kind, source, days, latitude, longitude in [
        ("PLANT", "Dayton plant", "plant", "", None, 39.76, -84.19),
        ("CENTRAL", "Indianapolis distribution centre", "dc", "", 2, 39.77, -86.16),
        ("WEST", "Reno distribution centre", "dc", "", 6, 39.53, -119.81),
        ("SOUTH", "Atlanta branch", "branch", "CENTRAL", 3, 33.75, -84.39),
    ]:
        demo.locations[code] = Location.objects.create(
            code=code,
            name=name,
            kind=kind,
            supplied_by=demo.locations.get(source),
            transfer_days=days,
            latitude=latitude,
            longitude=longitude,
            address=f"{len(demo.locations) + 1} Example Works Road\n{name.split()[0]}",
        )
    SignInGroup.objects.create(name="planning-managers", role=Role.MANAGER, every_location=True, rank=1)
    reno = SignInGroup.objects.create(name="buyers-reno", role=Role.BUYER, approval_limit=LIMITS[Role.BUYER])
    reno.locations.add(demo.locations["WEST"])
    for code, name, _ in VENDORS:
        demo.vendors[code] = Vendor.objects.create(
            code=code, name=name, email=f"orders@{code.lower()}.example", address="10 Sample Street\nColumbus, OH"
        )
    _items(demo)


def _items(demo: Demo) -> None:
    random, terms = demo.random("items"), []
    lead_times = {code: days for code, _, days in VENDORS}
    for group in RANGES:
        for (kind, name), (step, size) in product(enumerate(group.names, 1), enumerate(group.sizes)):
            cost = to_decimal(group.cost * (0.7 + 0.15 * kind) * 1.2**step * random.uniform(0.95, 1.05), 2)
            item = Item(
                sku=f"{group.prefix}-{kind}{step + 1:02}",
                name=f"{name}, {size}",
                category=group.category,
                unit_cost=cost,
                unit_price=to_decimal(float(cost) * 1.6, 2),
                weight=to_decimal(float(cost) ** 0.8 / 12, 2),
            )
            demo.items[item.sku] = item
            terms.append(
                VendorItem(
                    vendor=demo.vendors[group.vendor],
                    item=item,
                    unit_cost=cost,
                    lead_time_days=lead_times[group.vendor],
                    min_quantity=group.multiple * 2 if group.multiple > 1 else None,
                    multiple=group.multiple,
                    preferred=True,
                )
            )
    Item.objects.bulk_create(demo.items.values())
    # One item has no vendor yet, to show how the worklist flags it.
    VendorItem.objects.bulk_create(term for term in terms if term.item.sku != "VLV-406")
