"""The error for an optional package that is not installed."""

import re
import shlex

from pqr_certificates.status import UsageError


def missing_extra(problem: str, extra: str) -> UsageError:
    """It names the packages too, for a user who no longer has a checkout to install from."""
    from importlib import metadata  # slow to load

    try:
        declared = metadata.requires("proto-quipper-r") or []
    except metadata.PackageNotFoundError:
        declared = []
    marker = re.compile(rf"extra == ['\"]{extra}['\"]")
    packages = [each.partition(";")[0].strip() for each in declared if marker.search(each)]
    command = f", or run: pip install {shlex.join(packages)}" if packages else ""
    return UsageError(f"{problem}: install pqr with its `{extra}` extra{command}")
