"""Holds Retriever's outcome of a client against the others'."""
import math
import statistics
from collections import Counter
from pathlib import Path

from harness import Failure, difference_from_peer, drivers

# Back ends differ in where they round to 16 or 8 bits. Unrelated logits differ by 141%.
MAX_RELATIVE_ERROR = 0.05
WITHOUT_VULKAN = "without-vulkan"
EXPLANATIONS = Path(__file__).with_name("explained-cases.txt")


def title(column):
    return "its CPU code" if column == WITHOUT_VULKAN else drivers.DRIVERS[column].title


def read_explanations(text):
    """The reason for each case. A paragraph is a reason, as a comment, and then the names of its cases."""
    reasons = {}
    for paragraph in text.split("\n\n"):
        lines = paragraph.strip().splitlines()
        reason = " ".join(line.lstrip("# ") for line in lines if line.startswith("#"))
        reasons.update({line: reason for line in lines if not line.startswith("#")})
    return reasons


def shortfalls(ours, peers):
    """Retriever's verdict on each case that it does not pass and a peer does."""
    return {case: verdict for case, verdict in sorted(ours.verdicts.items())
            if verdict != "pass" and any(peer.verdicts.get(case) == "pass" for peer in peers.values())}


def compare_verdicts(ours, peers, reasons):
    """A case that fails on every peer that runs it is taken for a fault of the client, or of Zink."""
    failed = [case for case, verdict in ours.verdicts.items() if verdict == "fail" and not reasons.get(case)
              and {peer.verdicts.get(case) for peer in peers.values()} - {"skip"} != {"fail"}]
    counts = {name: Counter(outcome.verdicts.values()) for name, outcome in {"retriever": ours, **peers}.items()}
    text = "; ".join(f"{title(name)} {count['pass']}/{count['fail']}/{count['skip']}" for name, count in counts.items())
    if failed:
        raise Failure(f"{text}. These fail without a reason in {EXPLANATIONS.name}:\n" + "\n".join(sorted(failed)))
    return text


def compare_pictures(driver, ours, peers, max_share):
    shares = {name: difference_from_peer(driver, ours, peer) for name, peer in peers.items()}
    text = "; ".join(f"{share:.2%} from {title(name)}" for name, share in shares.items())
    if min(shares.values()) > max_share:
        raise Failure(f"too many pixels differ: {text}")
    return text


def relative_error(ours, theirs):
    if len(ours) != len(theirs) or not any(theirs):
        return math.inf
    return math.dist(ours, theirs) / math.hypot(*theirs)


def compare_numbers(ours, peers):
    errors = {name: relative_error(ours.numbers, peer.numbers) for name, peer in peers.items()}
    text = "; ".join(f"{error:.2%} from {title(name)}" for name, error in errors.items())
    if not any(error <= MAX_RELATIVE_ERROR for error in errors.values()):
        raise Failure(f"the numbers differ too much: {text}")
    return text


def judge(driver, ours, peers, max_differing_share):
    """The text of the result. `driver` is Retriever, on which an animation may have to run again."""
    if ours.verdicts:
        return compare_verdicts(ours, peers, read_explanations(EXPLANATIONS.read_text()))
    if ours.remark:
        return "; ".join(f"{title(name)} {outcome.remark}" for name, outcome in {"retriever": ours, **peers}.items())
    if not (ours.pixels or ours.numbers):
        return "runs"
    if not peers:
        return "not compared"
    return compare_numbers(ours, peers) if ours.numbers else compare_pictures(driver, ours, peers, max_differing_share)


def median_times(outcomes):
    """Of separate cases, only those count that pass on every driver."""
    every = [outcome for runs in outcomes.values() for outcome in runs]
    common = [case for case in every[0].times if all(outcome.verdicts[case] == "pass" for outcome in every)]
    return {name: statistics.median(outcome.seconds + sum(outcome.times[case] for case in common) for outcome in runs)
            for name, runs in outcomes.items()}
