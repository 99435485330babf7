#!/usr/bin/env python3
"""Speaks deqp-vk's command line and output. The last part of a case's name says what the case does.

The driver's manifest may hold a "stand_in" object, which sets the versions and overrides what cases do.
"""
import fnmatch
import json
import os
import signal
import struct
import sys
import time
import zlib

VERSION_CASE = "dEQP-VK.api.version_check.version"
CASES = [VERSION_CASE, "dEQP-VK.info.pass"]
CASES += [f"dEQP-VK.draw.renderpass.simple_draw.pass_{number}" for number in range(300)]
CASES += [f"dEQP-VK.draw.renderpass.instanced.{name}" for name in ("pass", "unsupported_1", "unsupported_2")]
CASES += [f"dEQP-VK.faults.{name}" for name in (
    "mixed.pass_1", "mixed.crash", "mixed.pass_2", "mixed.fail_1", "mixed.fail_2", "mixed.lost", "mixed.pass_3",
    "slow.pass_1", "slow.hang", "slow.pass_2", "odd.absent", "odd.noisy", "odd.poison")]


def verdict(action, case):
    if action == "crash":
        print("driver: about to fall", file=sys.stderr, flush=True)
        os.kill(os.getpid(), signal.SIGKILL)
    if action == "hang":
        time.sleep(60)
    if action == "noisy":
        os.write(2, b"driver: <b>&\x01\xff\nno newline")
        return "Fail", '=1+1 "quoted", <tag>\x02\nsecond line'
    return {"fail": ("Fail", f"Got {case[-1]} pixels wrong"), "lost": ("DeviceLost", "VK_ERROR_DEVICE_LOST"),
            "unsupported": ("NotSupported", f"No such feature at vktDraw.cpp:{case[-1]}")}.get(action, ("Pass", "Pass"))


def compile_shader(path, case, torn):
    """Reads the cache as the CTS does, and appends the case's record if it is not there."""
    with open(path, "a+b") as file:
        file.seek(0)
        data = file.read()
        record = struct.pack("=II", 24, zlib.crc32(case.encode())) + bytes(16)
        if len(data) % 24:
            sys.exit("the shader cache is corrupt")
        if record not in data:
            file.write(record[:13] if torn else record)


def execute(cases, options, driver, log):
    for case in cases:
        action = driver.get("cases", {}).get(case, case.rpartition(".")[2].partition("_")[0])
        if action == "absent":
            continue
        print(f"\nTest case '{case}'..", flush=True)
        with open(os.environ["STAND_IN_TRACE"], "a") as trace:
            trace.write(case + "\n")
        print(f"#beginTestCaseResult {case}", file=log, flush=True)
        if case == VERSION_CASE:
            used = "1.4.0" if "--deqp-vk-library-path" in options else driver.get("used", "1.4.0")
            print(f"<Text>deviceVersion: 1.4.305</Text>\n<Text>usedApiVersion: {used}</Text>", file=log)
        if "--deqp-shadercache-filename" in options:
            compile_shader(options["--deqp-shadercache-filename"], case, action == "crash")
        status, message = verdict(action, case)
        print("#endTestCaseResult", file=log, flush=True)
        print(f"  {status} ({message})", flush=True)
        if action == "poison":
            os.kill(os.getpid(), signal.SIGKILL)
        if action == "lost":
            print("\nDONE!\n\nTest run totals:\nTest run was ABORTED!")
            sys.exit(1)
    print("\nDONE!\n\nTest run totals:")


def main():
    options = dict(argument.split("=", 1) for argument in sys.argv[1:])
    print("dEQP Core stand-in (0x00000000) starting..", flush=True)
    if "--deqp-caselist-file" in options:
        with open(options["--deqp-caselist-file"]) as file:
            wanted = set(file.read().split())
        cases = [case for case in CASES if case in wanted]
    else:
        cases = [case for case in CASES
                 if any(fnmatch.fnmatchcase(case, pattern) for pattern in options["--deqp-case"].split(","))]
    if options.get("--deqp-runmode") == "stdout-caselist":
        print("GROUP: dEQP-VK.api\n" + "".join(f"TEST: {case}\n" for case in cases))
        return
    with open(os.environ["VK_DRIVER_FILES"]) as file:
        driver = json.load(file).get("stand_in", {})
    if driver.get("broken"):
        sys.exit("FATAL ERROR: vkCreateInstance: VK_ERROR_INCOMPATIBLE_DRIVER")
    with open(options["--deqp-log-filename"], "w") as log:
        print("#sessionInfo releaseName stand-in\n#sessionInfo deviceName Toy device", file=log)
        execute(cases, options, driver, log)


if __name__ == "__main__":
    main()
