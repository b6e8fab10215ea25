"""What recording and exploring cost on one proof, and how long the page takes to answer a click.

python benchmarks/explorer.py [PAIRS]

The formula is ∀x1 ∃x2 ∀x3 ∃x4 …, where each existential copies the universal before it. The
browser's figures need playwright and `chromium`.
"""

import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

from minilcf import hol_light_script, record
from minilcf.views.explorer.page import explore
from qbf.certificates.strategy import Strategy
from qbf.trusted.proving import prove_valid
from sat_replay.trusted.formula import Block, Formula

OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
OFFLINE += ["--disable-gpu", "--disable-quic", "--no-first-run"]

# Milliseconds from an action until its step is drawn and laid out.
MEASURE = """async () => {
  const root = document.querySelector("minilcf-explorer").shadowRoot;
  const [stepper, slider] = [root.querySelector(".stepper"), root.querySelector(".slider")];
  const timed = async (action) => {
    const start = performance.now();
    action();
    stepper.offsetHeight;
    return performance.now() - start;
  };
  const times = { "open all": [await timed(() => root.querySelector(".all").click())] };
  times.slider = [];
  times.forward = [];
  for (let k = 0; k < 100; k++) {
    slider.value = Math.floor((slider.max * k) / 100);
    times.slider.push(await timed(() => slider.dispatchEvent(new Event("input"))));
    times.forward.push(await timed(() => root.querySelector(".forward").click()));
  }
  return times;
}"""


def timed(name, work):
    start = time.process_time()
    result = work()
    print(f"{name:<24}{time.process_time() - start:8.2f} s of CPU", flush=True)
    return result


def in_browser(path):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)
        page, start = browser.new_page(), time.perf_counter()
        page.goto(path.as_uri())
        page.get_by_role("tab", name="Steps").click(timeout=300_000)
        print(f"{'load':<24}{time.perf_counter() - start:8.2f} s")
        for name, times in page.evaluate(MEASURE).items():
            print(f"{name:<24}{statistics.median(times):8.1f} ms, at most {max(times):.1f}")


def main(count):
    pairs = [(2 * k + 1, 2 * k + 2) for k in range(count)]
    prefix = [Block(v % 2 == 1, [v]) for pair in pairs for v in pair]
    formula = Formula(prefix, [clause for x, y in pairs for clause in ([x, -y], [-x, y])])
    strategy = Strategy(True, {}, {y: x for x, y in pairs})

    def recorded():
        with record() as recording:
            prove_valid(formula, strategy)
        return recording

    prove_valid(formula, strategy)  # imports, and the formula's term
    timed("prove", lambda: prove_valid(formula, strategy))
    recording = timed("prove and record", recorded)
    print(f"{len(recording.inferences):,} inferences")
    timed("replay", recording.replay)
    timed("export to HOL Light", lambda: hol_light_script(recording))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.html")
        timed("write the page", lambda: explore(recording, formula, strategy).save(path))
        print(f"{path.stat().st_size / 1e6:.1f} MB")
        if shutil.which("chromium"):
            in_browser(path)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 2500)
