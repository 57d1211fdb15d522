//! Real programs in C, C++, Fortran and Julia, against an installed copy of the library.

mod header;
mod manual;
mod packages;
mod python;
mod stand_in;
mod tools;

use tools::*;

#[test]
fn the_c_interface_keeps_its_contract_and_valgrind_finds_nothing() {
    let program = build(c_compiler(false), &source("tests/c/interface.c"), &[]);
    run(&mut installed(&program));
    if have("valgrind", "the memory check") {
        let strict =
            ["--error-exitcode=9", "--leak-check=full", "--errors-for-leak-kinds=all", "--fair-sched=yes"];
        run(installed("valgrind").args(strict).arg(&program));
        let suppressions = format!("--suppressions={}", source("tests/c/threads.supp").display());
        run(installed("valgrind").args(strict).arg(suppressions).arg(&program).arg("threads"));
    }
}

#[test]
fn unfriendly_hosts_get_the_same_bits() {
    run(&mut installed(build(c_compiler(false), &source("tests/c/hosts.c"), &["-pthread"])));
}

#[test]
fn the_demo_runs() {
    let output = run(&mut installed(build(c_compiler(false), &source("examples/c/demo.c"), &[])));
    assert!(
        output.contains("  0 +1i\n  0 -1i\n  1 +0i\n  2 +0i\n  3 +0i\n") && output.contains("SIMD"),
        "{output}"
    );
}

#[test]
fn the_cpp_example_runs() {
    if have(&compiler_path(true).to_string_lossy(), "C++") {
        let output = run(&mut installed(build(c_compiler(true), &source("examples/cpp/roots.cpp"), &[])));
        assert!(output.starts_with("(0,1) within"), "{output}");
    }
}

#[test]
fn two_mpi_ranks_count_what_one_does() {
    if have("mpicc", "MPI") {
        let mut compiler = installed("mpicc");
        compiler.arg("-std=c99").args(STRICT);
        let program = build(compiler, &source("examples/c/mpi_batch.c"), &[]);
        let on = |ranks| {
            let mut command = installed("mpirun");
            // Open MPI's settings for a container: any user, few cores, shared memory and loopback only.
            command.envs(
                [
                    "OMPI_ALLOW_RUN_AS_ROOT",
                    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
                    "OMPI_MCA_rmaps_base_oversubscribe",
                ]
                .map(|name| (name, "1")),
            );
            command.envs([
                ("OMPI_MCA_btl", "self,vader"),
                ("OMPI_MCA_pml", "ob1"),
                ("OMPI_MCA_oob_tcp_if_include", "lo"),
            ]);
            run(command.args(["-n", ranks]).arg(&program))
        };
        let alone = on("1");
        let count: u32 = alone.split(' ').nth(3).unwrap().parse().unwrap();
        assert!(count > 65536, "a real polynomial of odd degree has a real root");
        assert_eq!(on("2"), alone);
    }
}

#[test]
fn the_fortran_module_works_and_stops_with_a_message() {
    if have("gfortran", "the Fortran module") {
        let test = source("tests/fortran/module.f90");
        run(&mut installed(build(fortran_compiler(), &test, &["-fdefault-integer-8"])));
        let program = build(fortran_compiler(), &test, &[]);
        run(&mut installed(&program));
        for (failure, message) in [("size", "roots has size 2"), ("zero", "every coefficient is zero")] {
            let output = installed(&program).arg(failure).output().unwrap();
            assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains(message));
        }
    }
}

#[test]
fn the_fortran_module_has_other_precisions_real_roots_and_sides() {
    if have("gfortran", "the Fortran module's questions") {
        let test = source("tests/fortran/questions.f90");
        run(&mut installed(build(fortran_compiler(), &test, &[])));
    }
}

#[test]
fn fortran_solvers_survive_every_copy_and_thread() {
    if have("gfortran", "copies of Fortran solvers") {
        let mut compiler = fortran_compiler();
        // Not -fopenmp for the module: that would make its procedures recursive for it.
        let directory = scratch("module without OpenMP");
        run(compiler.current_dir(&directory).arg("-c"));
        let mut compiler = installed("gfortran");
        compiler
            .args(["-std=f2008", "-fopenmp", "-I"])
            .arg(&directory)
            .args(STRICT)
            .arg(directory.join("cmvroots.o"));
        run(&mut installed(build(compiler, &source("tests/fortran/copies.f90"), &[])));
    }
}

#[test]
fn the_fortran_examples_run() {
    if have("gfortran", "the Fortran examples") {
        for example in ["examples/fortran/roots.f90", "examples/fortran/lapack_swap.f"] {
            let output = run(&mut installed(build(fortran_compiler(), &source(example), &[])));
            assert!(output.contains("3.00  0.00"), "{output}");
        }
    }
}

#[test]
fn the_stand_ins_agree_with_lapack_in_one_program() {
    if have("gfortran", "the LAPACK swap") && have_library("-llapack", "the LAPACK swap") {
        // LAPACK itself does not survive traps.
        let mut compiler = installed("gfortran");
        compiler.arg("-std=f2008").args(STRICT);
        run(&mut installed(build(compiler, &source("tests/fortran/beside_lapack.f90"), &["-llapack"])));
    }
}

#[test]
fn the_julia_package_passes_its_tests() {
    if have("julia", "the Julia package") {
        run(julia().arg(prefix().join("share/cmvroots/julia/test/runtests.jl")));
        let output = run(julia().arg(source("examples/julia/roots.jl")));
        assert!(output.starts_with("[1.0, 2.0, 3.0]\n3.0 has multiplicity 3"), "{output}");
    }
}
