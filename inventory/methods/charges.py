"""Lines of an invoice that are no goods."""

import re

CHARGES = {
    *("carriage", "postage", "shipping", "ship", "freight", "delivery", "handling", "courier", "p&p", "s&h"),
    *("discount", "discounts", "disc", "rebate", "coupon", "voucher", "rounding", "adjustment", "adjust", "manual"),
    *("fee", "fees", "charge", "charges", "surcharge", "commission", "tip", "gratuity", "tax", "vat", "donation"),
    *("versand", "versandkosten", "porto", "fracht", "rabatt", "remise", "descuento", "envío", "giftcard"),
}
#: Words that leave a charge one. Any other makes it goods, as in "Carriage bolt" and "Shipping box".
QUALIFIERS = {
    *("and", "of", "on", "for", "off", "cost", "costs", "rate", "flat", "free", "standard", "express", "next", "day"),
    *("overnight", "ground", "local", "international", "packing", "packaging", "out", "outward", "order", "small"),
    *("minimum", "trade", "volume", "cash", "loyalty", "customer", "staff", "sales", "bank", "card", "credit", "fuel"),
    *("service", "restocking", "bad", "debt", "gift", "code", "promo", "online", "web", "dotcom", "amazon", "line"),
    *("ups", "dhl", "fedex", "usps", "uk", "eu", "early", "payment", "settlement", "protection", "&"),
}
#: A quick first look, since every code of a long history is asked about.
WORD = re.compile(r"[^\W\d_]{3}|&")


def is_charge(text: str) -> bool:
    if not WORD.search(text):
        return False
    words = set(re.findall(r"(?:[^\W\d_]|&)+", re.sub(r"gift (card|certificate)", "giftcard", text[:200].casefold())))
    return bool(words & CHARGES) and words <= CHARGES | QUALIFIERS
