"""What a check found."""

from dataclasses import dataclass

from colour_transfer.common.shell import our_command

INSTALL = our_command("install")
REINSTALL = f"Run: {INSTALL}"


@dataclass(frozen=True)
class Finding:
    """Without a cure, all is well. With one, it is a fault or else advice."""

    text: str
    cure: str = ""
    is_fault: bool = False


def fault(cause: str, cure: str) -> Finding:
    return Finding(cause, cure, is_fault=True)
