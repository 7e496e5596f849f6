"""A certificate's obligations as files."""

from pqr_certificates import reliance
from pqr_certificates.schema import Certificate, goal_key
from pqr_certificates.verdicts import obligations


def scripts_of(certificate: Certificate) -> dict[str, str]:
    """The kernel's text, unchanged, by file name. What only a `!::` needs is named `assumed`."""
    needed = obligations(certificate)
    required: dict[str, bool] = {}
    for owner in reliance.owners(certificate.theorems):
        assumed = reliance.assumed_at(owner) is not None
        for goal in owner.goals:
            for part in needed[goal_key(goal)]:
                required[part.script] = required.get(part.script, False) or not assumed
    numbered = enumerate(required.items(), 1)
    return {
        f"{'obligation' if kept else 'assumed'}-{at:04}.smt2": text for at, (text, kept) in numbered
    }
