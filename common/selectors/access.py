from common.models import User

#: Stands in for the locations of a limited person who has none: no location has this id.
NOWHERE = frozenset({-1})


def allowed_locations(user: User | None) -> frozenset[int]:
    """The ids that `user` is limited to; empty means all. Read once for each request's user."""
    if not isinstance(user, User):
        return frozenset()
    if "allowed_locations" not in vars(user):
        own = frozenset(user.locations.values_list("pk", flat=True))
        vars(user)["allowed_locations"] = own or (NOWHERE if user.limited else frozenset())
    return vars(user)["allowed_locations"]
