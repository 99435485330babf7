"""The driver as it is installed and packaged, and as a guest in other programs' processes.

Usage: test_package.py BUILD_FOLDER BYSTANDER SIDE_BY_SIDE
"""
import json
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MANIFEST = "share/vulkan/icd.d/retriever_icd.json"
LIBRARIES = ["libretriever_orc.so", "libvulkan_retriever.so"]
LAVAPIPE = next(ROOT.glob(".deps/lavapipe/usr/lib/*/libvulkan_lvp.so"), None)

sys.dont_write_bytecode = True
sys.path.insert(0, str(ROOT / "packaging"))
import manifest  # noqa: E402
import notices  # noqa: E402
import package  # noqa: E402


def output_of(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def run_client(*command, **variables):
    """Runs a program with nothing in its environment but `variables`."""
    environment = {"VK_LOADER_LAYERS_DISABLE": "~implicit~", **{name: str(value) for name, value in variables.items()}}
    result = subprocess.run(command, env=environment, cwd="/", capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result


def devices(result):
    return re.findall(r"^device (\w+)", result.stdout, re.M)


def mapped(result, pattern):
    return sorted({Path(path) for path in re.findall(rf" (/.*(?:{pattern})[^/\n]*)$", result.stdout, re.M)})


def new_folder(name):
    folder = tempfile.TemporaryDirectory(prefix=name + " ")
    unittest.addModuleCleanup(folder.cleanup)
    return Path(folder.name).resolve()


def meson_install():
    """Installs through a folder of links, which spares the build's own record of what to uninstall."""
    links, stage = new_folder("build"), new_folder("installed")
    for entry in build.iterdir():
        if entry.name != "meson-logs":
            (links / entry.name).symlink_to(entry)
    (links / "meson-logs").mkdir()
    output_of("meson", "install", "-C", links, "--no-rebuild", "--skip-subprojects", "--destdir", stage)
    return stage


def lavapipe_manifest():
    path = new_folder("lavapipe") / "icd.json"
    path.write_text(json.dumps({"file_format_version": "1.0.0",
                                "ICD": {"library_path": str(LAVAPIPE), "api_version": "1.3.0"}}))
    return path


class Installed:
    """What holds for every way of installing. `self.tree` has one installation somewhere in it."""

    def only(self, pattern):
        [found] = self.tree.rglob(pattern)
        return found

    def test_compiles_and_runs_shaders_with_its_own_two_libraries(self):
        result = run_client(side_by_side, self.only(MANIFEST), RETRIEVER_TIER="jit")
        self.assertEqual(devices(result), ["Retriever"])
        self.assertEqual(mapped(result, "/lib[a-z_]*retriever"), [self.only(name) for name in LIBRARIES])
        self.assertEqual(result.stderr, "")

    def test_the_loader_finds_it_in_a_data_folder(self):
        result = run_client(bystander, XDG_DATA_DIRS=self.only(MANIFEST).parents[2])
        self.assertIn("Retriever", devices(result))

    def test_the_command_selects_its_own_driver_also_through_a_link(self):
        link = new_folder("link") / "retriever"
        link.symlink_to(self.only("bin/retriever"))
        result = run_client(link, "run", "--", bystander)
        self.assertEqual(mapped(result, "/libvulkan_"), [self.only("libvulkan_retriever.so")])

    def test_has_the_manual_page(self):
        page = self.only("man1/retriever.1*")
        self.assertIn(".TH RETRIEVER 1", output_of("zcat", "--force", page))


class MesonInstall(Installed, unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.tree = meson_install()
        cls.manifest = next(cls.tree.rglob(MANIFEST))

    def test_the_manifest_names_the_library_for_any_layout(self):
        for libraries, manifests, path in [("/usr/lib64", "/usr/share/vulkan/icd.d", "../../../lib64/"),
                                           ('/a "b"/é', "/etc/vulkan/icd.d", '../../../a "b"/é/'), ("/a", "/a", "./")]:
            contents = json.loads(manifest.installed_manifest(ROOT / "icd.json", Path(libraries), Path(manifests)))
            self.assertEqual(contents["ICD"]["library_path"], path + "libvulkan_retriever.so")

    def test_a_program_that_only_looks_gets_no_thread_compiler_file_or_line(self):
        home = new_folder("home")
        result = run_client(bystander, VK_ICD_FILENAMES=self.manifest, HOME=home)
        self.assertEqual(devices(result), ["Retriever"])
        self.assertRegex(result.stdout, r"Threads:\s+1\n")
        self.assertEqual(mapped(result, "_orc|/libLLVM|/libxcb|/libX11"), [])
        self.assertEqual((result.stderr, list(home.iterdir())), ("", []))

    def test_keeps_to_its_own_llvm_when_another_of_that_version_is_global(self):
        config = shutil.which("llvm-config-19") or "llvm-config"
        other = Path(output_of(config, "--link-shared", "--libfiles").split()[0]).resolve()
        result = run_client(side_by_side, self.manifest, RETRIEVER_TIER="jit", LD_PRELOAD=other, LD_DEBUG="bindings")
        self.assertEqual(mapped(result, "/libLLVM"), [other])
        ours = [line for line in result.stderr.splitlines() if re.search(r"binding file .*_orc\.so \[0\] to", line)]
        self.assertGreater(len(ours), 50)
        self.assertEqual([line for line in ours if "LLVM" in line or "llvm" in line], [])

    @unittest.skipUnless(LAVAPIPE, "needs `scripts/setup tests`")
    def test_compiles_beside_lavapipe_in_either_order(self):
        peer = lavapipe_manifest()
        names = {self.manifest: "Retriever", peer: "llvmpipe"}
        for order in [(self.manifest, peer), (peer, self.manifest)]:
            result = run_client(side_by_side, *order, RETRIEVER_TIER="jit", MESA_SHADER_CACHE_DISABLE="true")
            self.assertEqual(devices(result), [names[driver] for driver in order])
            self.assertEqual(len(mapped(result, "_orc|/libLLVM")), 2)

    @unittest.skipUnless(LAVAPIPE, "needs `scripts/setup tests`")
    def test_lavapipe_stays_the_first_device(self):
        peer = lavapipe_manifest()
        for drivers in [f"{self.manifest}:{peer}", f"{peer}:{self.manifest}"]:
            self.assertEqual(devices(run_client(bystander, VK_ICD_FILENAMES=drivers)), ["llvmpipe", "Retriever"])


def packaged(pattern, made=[]):
    if not all(any(place.exists() for place in places) for places in notices.COMPONENTS.values()):
        raise unittest.SkipTest("packaging takes the licence notices from Debian's packages")
    if not made:
        made.append(new_folder("dist"))
        output_of(sys.executable, "-B", ROOT / "packaging/package.py", build, made[0], umask=0o077)
    [found] = made[0].glob(pattern)
    return found


class Packaged(Installed):
    def test_needs_only_the_runtimes_of_ubuntu_22_04(self):
        if not Path("/etc/debian_version").read_text().startswith("12."):
            self.skipTest("a build on a newer system needs that system's runtimes")
        for binary in package.binaries_in(self.tree):
            needs = output_of("readelf", "--version-info", "--dynamic", "--wide", binary)
            self.assertLessEqual(set(re.findall(r"NEEDED.*\[([a-z_+]+)", needs)),
                                 {"libc", "libm", "libstdc++", "libgcc_s", "ld"})
            self.assertLessEqual(max(map(int, re.findall(r"GLIBC_2\.(\d+)", needs))), 35, binary)

    def test_the_module_exports_one_symbol(self):
        listing = output_of("nm", "--dynamic", "--defined-only", self.only("libretriever_orc.so"))
        self.assertEqual([line.split()[-1] for line in listing.splitlines()], ["retriever_back_end"])

    def test_carries_the_notices_of_what_it_bundles(self):
        text = self.only("share/doc/retriever/copyright").read_text()
        for words in ["LLVM Exceptions", "SPIRV-Tools", "Yann Collet", "Khronos", "Unicode, Inc.", "Niels Lohmann",
                      "TERMS AND CONDITIONS FOR USE, REPRODUCTION, AND DISTRIBUTION"]:
            self.assertIn(words, text)

    def test_every_file_is_for_all_to_read_and_only_root_to_write(self):
        self.assertGreater(len(self.listing), 4)
        for line in self.listing:
            self.assertRegex(line, r"^[d-]rw[x-]r-[x-]r-[x-] (0/0|root/root) ")


class Tarball(Packaged, unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.tree = new_folder("unpacked")
        cls.listing = output_of("tar", "-xvvf", packaged("*.tar.gz"), "-C", cls.tree).splitlines()

    def test_is_one_folder_with_the_usual_layout(self):
        [top] = self.tree.iterdir()
        for name in [MANIFEST, "lib/libvulkan_retriever.so", "lib/libretriever_orc.so", "bin/retriever"]:
            self.assertTrue((top / name).is_file(), name)

    def test_a_binary_that_needs_another_library_is_refused(self):
        with self.assertRaisesRegex(SystemExit, "needs lib"):
            package.check_needs(Path(shutil.which("readelf")))


class Deb(Packaged, unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.tree = new_folder("root")
        cls.deb = packaged("*.deb")
        cls.listing = output_of("dpkg-deb", "--contents", cls.deb).splitlines()
        output_of("dpkg-deb", "--raw-extract", cls.deb, cls.tree)

    def test_depends_on_the_runtimes_and_the_loader_alone(self):
        depends = {entry.split()[0] for entry in output_of("dpkg-deb", "--field", self.deb, "Depends").split(",")}
        self.assertEqual(depends, {"libc6", "libgcc-s1", "libstdc++6", "libvulkan1"})

    def test_its_checksums_cover_its_files(self):
        checked = output_of("md5sum", "--check", "DEBIAN/md5sums", cwd=self.tree).splitlines()
        self.assertEqual(len(checked), sum(line.startswith("-") for line in self.listing))


if __name__ == "__main__":
    build, bystander, side_by_side = (Path(argument).resolve() for argument in sys.argv[1:])
    unittest.main(argv=sys.argv[:1])
