//! The Python package, whose own tests are in `bindings/python/tests`.

use crate::tools::*;

#[test]
fn the_python_package_passes_its_tests() {
    if let Some(mut python) = python("pytest", "the Python package") {
        let report = run(python
            .args(["-m", "pytest", "-q", "-rs", "-p", "no:cacheprovider"])
            .arg(source("bindings/python/tests")));
        report.lines().filter(|line| line.starts_with("SKIPPED")).for_each(say);
    }
}
