"""ffmpeg's libplacebo filter, which scales a test picture from 640x360 to 1280x720 with ewa_lanczos."""
import re

from harness import DEPS, Outcome, expect_picture

COMMAND = [DEPS / "ffmpeg/bin/ffmpeg", "-nostdin", "-nostats", "-loglevel", "verbose", "-init_hw_device", "vulkan",
           # One frame is made and then repeated, so that making it takes no time.
           "-f", "lavfi", "-i", "testsrc2=size=640x360,loop=loop=-1:size=1"]
UPSCALE = "libplacebo=w=1280:h=720:upscaler=ewa_lanczos:format=rgba"


def upscale(driver):
    seconds, log = driver.time_steps(*COMMAND, "-vf", UPSCALE + ",showinfo=checksum=0", "-f", "null", "-",
                                     step=" pts_time:")
    driver.expect_named(re.search(r"^\[libplacebo .*Device Name:.*|\Z", log, re.M)[0])
    picture = driver.folder / "picture.rgba"
    driver.run(*COMMAND, "-vf", UPSCALE, "-frames:v", "1", "-f", "rawvideo", picture)
    return Outcome(seconds, expect_picture(picture.read_bytes()))
