"""Where an item comes from at each location. Items and locations are ids."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

#: With one of these sources an item-location takes no transfers, whoever supplies its location.
OWN_SOURCES = ("buy", "make")


@dataclass(frozen=True)
class Network:
    #: By location, the one that supplies it.
    usual: Mapping[int, int | None]
    #: By item and location, the `source` and `supplied_by` that were typed there.
    typed: Mapping[tuple[int, int], tuple[str, int | None]]

    def supplier(self, item: int, place: int) -> int | None:
        source, named = self.typed.get((item, place), ("", None))
        return None if source in OWN_SOURCES else named or self.usual.get(place)

    def loops(self) -> Iterator[tuple[int, list[int]]]:
        """Each item-location whose transfers lead back to it: its item, and the locations from it round to it."""
        for item, place in self.typed:
            chain = [place]
            while chain[-1] not in chain[:-1] and (supplier := self.supplier(item, chain[-1])):
                chain.append(supplier)
            if chain[1:] and chain[-1] == place:
                yield item, chain
