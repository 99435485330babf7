"""The verdict on one case."""
from dataclasses import dataclass

PASSING = ("Pass", "QualityWarning", "CompatibilityWarning", "CapabilityWarning")
SKIPPED = ("NotSupported", "Waiver")
# Missing is the runner's own: deqp-vk ended normally without running the case.
FAILING = ("Fail", "Crash", "Timeout", "Missing", "DeviceLost", "ResourceError", "InternalError", "Pending",
           "EnforceDefaultContext", "EnforceDefaultInstance")
STATUSES = PASSING + SKIPPED + FAILING


@dataclass(frozen=True)
class Result:
    case: str
    status: str
    message: str = ""
    seconds: float = 0
    # What the driver printed while the case ran; kept for failures alone.
    output: str = ""

    @property
    def passed(self) -> bool:
        return self.status in PASSING

    @property
    def skipped(self) -> bool:
        return self.status in SKIPPED

    @property
    def failed(self) -> bool:
        return not self.passed and not self.skipped
