"""Stands in for the benchmark program. The "manifest" that it is given says what each workload does on that driver."""
import json
import os
import struct
import sys
import time
import zlib

USUAL = {"summary": "", "varies": "", "target": 0, "timing": "frames", "limit": "", "limit_target": 0, "group": "basic"}
WORKLOADS = [{"name": "fetch_f32", "limit": "read_limit", "limit_target": 1.5},
             {"name": "read_limit", "timing": "read_limit"},
             {"name": "mesh", "target": 4},
             {"name": "forward", "target": 6, "group": "frames"},
             {"name": "feedback", "target": 3, "limit": "copy_limit", "group": "stages"},
             {"name": "copy_limit", "timing": "copy_limit", "group": "stages"},
             {"name": "mesh_x10", "varies": "mesh", "group": "variations"},
             {"name": "churn", "varies": "mesh", "timing": "endurance", "group": "variations"}]
LIMITS = {"read_limit": 2, "copy_limit": 4}


def write_png(path, grey):
    def chunk(body):
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))
    with open(path, "wb") as file:
        file.write(b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0))
                   + chunk(b"IDAT" + zlib.compress(bytes([0, grey]))) + chunk(b"IEND"))


def behaviour(workload):
    if workload in LIMITS:
        return {"milliseconds": [LIMITS[workload]]}
    assert os.environ["MESA_SHADER_CACHE_DISABLE"] == "true" and os.environ["RETRIEVER_CACHE"] == "off"
    assert os.listdir(os.environ["XDG_CACHE_HOME"]) == []
    with open(os.environ["VK_ICD_FILENAMES"]) as file:
        plan = json.load(file)
    for setting in ("RETRIEVER_ISA", "RETRIEVER_THREADS"):
        plan.update(plan.get(f"{setting}={os.environ.get(setting)}", {}))
    return {**plan, **plan.get(workload, {})}


def main():
    if "--list" in sys.argv:
        for workload in WORKLOADS:
            print(json.dumps({**USUAL, **workload}))
        return 0
    plan = behaviour(sys.argv[1])
    time.sleep(plan.get("sleep", 0))
    if "status" in plan:
        print("bench: " + plan["message"], file=sys.stderr)
        return plan["status"]
    for phase in plan.get("tasks", []):
        print("retriever: tasks", *phase, file=sys.stderr)
    if "--picture" in sys.argv:
        write_png(sys.argv[sys.argv.index("--picture") + 1], plan.get("grey", 100))
    print(json.dumps({"device": plan.get("device", "stand-in"), "milliseconds": plan["milliseconds"],
                      "resident_megabytes": plan.get("resident", []), "peak_megabytes": plan.get("peak", 1),
                      "start_seconds": 1}))
    return 0


if __name__ == "__main__":
    sys.exit(main())
