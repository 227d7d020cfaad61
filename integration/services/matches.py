"""Storing what an import of orders was found to mean, and telling people of it."""

from collections.abc import Sequence
from functools import cached_property

from common.documents.tables.frame import Outcome
from common.methods.batches import batches
from integration.methods.differences import described, differences, numbers
from integration.methods.matching import Line, Pairing
from integration.models import Handover, Match, Notice
from integration.services import recording

Kind, How = Notice.Kind, Match.How


class Matches:
    def __init__(self, book: str, outcome: Outcome) -> None:
        self.book, self.outcome = book, outcome
        #: Our ids and theirs, as references have already paired them.
        self.followed: set[tuple[int, int | None]] = set()

    def new_pairs(self, pairing: Pairing) -> set[tuple[int, int]]:
        return {(our.id, their.id) for our in pairing.ours for their in pairing.theirs} - self.followed

    @cached_property
    def untaken(self) -> set[int]:
        """Orders that still wait for an ERP which is known to take each one away."""
        sent = Handover.objects.filter(book=self.book, stage=Handover.Stage.SENT)
        takes = Handover.objects.filter(stage=Handover.Stage.TAKEN).values("sent_in__connection")
        return set(sent.filter(sent_in__connection__in=takes).values_list("order_id", flat=True))

    def record(self, pairing: Pairing) -> None:
        ours, how = pairing.ours, How.REFERENCE if pairing.by_reference else How.LIKENESS if pairing.sure else How.GUESS
        ids = [line.id for line in ours]
        known = Match.objects.filter(book=self.book, ours__in=ids, how__in=[How.REFERENCE, How.LIKENESS]).exists()
        unseen = recording.notices_pass(self.book, ids, [Kind.CHANGED])
        self.forget(ids, keep=[How.REFERENCE])
        new = sorted(self.new_pairs(pairing))
        Match.objects.bulk_create(Match(book=self.book, ours=our, theirs=their, how=how) for our, their in new)
        if ours[0].order_id in self.untaken and not known:
            text = f"{ours[0].number} still waits in out/. If the ERP has it already, remove that file."
            recording.notice_raise(self.book, Kind.CHANGED, ours, text)
        about = f"{numbers(ours)}, {ours[0].place_name}"
        if not pairing.sure:
            found = "; ".join(differences(pairing)) or described(pairing.theirs)
            self.tell(
                Kind.UNSURE,
                ours,
                f"{about}, may be the ERP's {numbers(pairing.theirs)}: {found}. Only the ERP's is counted.",
            )
        elif ours[0].cancelled and any(line.is_open for line in pairing.theirs):
            self.tell(
                Kind.CHANGED, ours, f"{about}, was cancelled here, but is open in the ERP as {numbers(pairing.theirs)}."
            )
        elif unseen or not known:
            self.tell_differences(pairing)

    def forget(self, ours: list[int], keep: Sequence[str] = ()) -> None:
        for batch in batches(ours):
            Match.objects.filter(book=self.book, ours__in=batch).exclude(how__in=keep).delete()
        recording.notices_pass(self.book, ours, [Kind.UNSURE, Kind.UNLISTED, Kind.UNTAKEN, Kind.REFUSED])

    def tell(self, kind: str, about: Sequence[Line], text: str) -> None:
        recording.notice_raise(self.book, kind, about, text)
        self.outcome.warn(None, "", text)

    def tell_differences(self, pairing: Pairing) -> None:
        about = f"{numbers(pairing.ours)}, {pairing.ours[0].place_name}"
        if not pairing.theirs:
            self.tell(Kind.CHANGED, pairing.ours, f"{about}: the ERP has the order without this line.")
        elif found := differences(pairing):
            self.tell(
                Kind.CHANGED, pairing.ours, f"{about}, is {numbers(pairing.theirs)} in the ERP: {'; '.join(found)}."
            )

    def tell_overruled(self, old: Line, new: Line) -> None:
        if described([new]) != described([old]):
            text = f"{new.number}, {new.place_name}: the ERP now has {described([new])}."
            self.tell(Kind.CHANGED, [new], f"{text} That replaces the {described([old])} that was confirmed here.")
