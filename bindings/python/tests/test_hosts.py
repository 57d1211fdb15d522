"""NumPy's and SciPy's own tests, with our functions in place of NumPy's; and the examples."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[2] / "examples" / "python"


def output_of(arguments, directory):
    path = os.pathsep.join([str(HERE), os.environ.get("PYTHONPATH", "")])
    environment = {**os.environ, "PYTHONPATH": path}
    done = subprocess.run(
        [sys.executable, *arguments], cwd=directory, env=environment, capture_output=True, check=False
    )
    assert done.returncode == 0, done.stdout.decode()[-5000:] + done.stderr.decode()
    return done.stdout.decode()


def need(*modules):
    for module in modules:
        __import__(module) if "CMVROOTS_NO_SKIP" in os.environ else pytest.importorskip(module)


@pytest.mark.parametrize(
    ("package", "modules", "selection", "used"),
    [
        ("numpy", ["lib.tests.test_polynomial", "polynomial"], "", "chebroots polyroots roots"),
        (
            "scipy",
            [f"signal.tests.test_{name}" for name in ("filter_design", "ltisys", "dltisys")],
            "",
            "roots",
        ),
        ("scipy", ["signal.tests.test_signaltools"], "PartialFraction", "roots"),
    ],
)
def test_their_own_tests_pass(package, modules, selection, used, tmp_path):
    need(package, "hypothesis")
    options = ["-q", "-p", "in_place_of_numpy", "-p", "no:cacheprovider", "-k", selection, "--pyargs"]
    output = output_of(["-m", "pytest", *options, *(f"{package}.{name}" for name in modules)], tmp_path)
    assert f"stood in for: {used}\n" in output


@pytest.mark.parametrize("name", ["filter_zeros", "torus"])
def test_an_example_draws_its_picture(name, tmp_path):
    need("matplotlib")
    output_of([EXAMPLES / f"{name}.py"], tmp_path)
    assert (tmp_path / f"{name}.png").stat().st_size > 10_000


def test_the_wavelet_example_is_orthogonal_to_40_digits(tmp_path):
    need("mpmath")
    assert float(output_of([EXAMPLES / "daubechies.py"], tmp_path).split()[-1]) < 1e-40


def test_the_stability_example_finds_the_critical_gain(tmp_path):
    assert "stable for gains below 6.0\n" in output_of([EXAMPLES / "stability.py"], tmp_path)


def test_the_cluster_example_counts_real_roots(tmp_path):
    need("distributed")
    assert "real roots" in output_of([EXAMPLES / "dask_cluster.py"], tmp_path)
