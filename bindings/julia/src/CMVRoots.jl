"""
All roots of a polynomial, to the last bit, with error bounds: see [`roots`](@ref).

The package calls `libcmvroots`. It loads the file that the environment variable
`CMVROOTS_LIBRARY` names, or else asks the system's loader.
"""
module CMVRoots

using Libdl

export roots, roots!, roots_with_radii, refine!, distinct_roots, real_roots, locate, is_stable, Solver, statistics, CMVError

const OPTIONS = (method = 1, refine = 2, descending = 3, threads = 4, simd = 5, max_lanes = 6,
                 max_bits = 7, basis = 8)
const BASES = (monomial = 0, chebyshev = 1)
const CURVES = (real_axis = 0, imaginary_axis = 1, unit_circle = 2)
const METHODS = (auto = 0, qr = 1, aberth = 2)
const STATISTICS = (method = 101, qr_steps = 102, evaluations = 103, restarted = 104, lanes = 105,
                    bits = 106, bad_index = 107)
const STATUSES = (ok = 0, infinite_roots = 1, not_converged = 2, null = -1, not_finite = -2,
                  zero_polynomial = -3, too_large = -4, bad_option = -5, no_memory = -6,
                  cancelled = -7, internal = -8, wrong_size = -9, bad_number = -10)
const SIZES = (max_degree = 16777216, max_digits = 100000, digits_spare = 32)
const SIDES = (unknown = 2,)

const FUNCTIONS = (:cmv_solver_new, :cmv_solver_free, :cmv_solver_set, :cmv_solver_get,
                   :cmv_solver_set_progress, :cmv_solve, :cmv_solve_real, :cmv_refine,
                   :cmv_solve_batch, :cmv_solve_batch_real, :cmv_distinct_roots,
                   :cmv_solve_exact, :cmv_refine_exact, :cmv_solve_digits, :cmv_solve_interval_batch,
                   :cmv_solve_interval_exact, :cmv_locate, :cmv_locate_real, :cmv_locate_exact,
                   :cmv_strerror, :cmv_version)
const ADDRESSES = NamedTuple{FUNCTIONS}(map(_ -> Ref(C_NULL), FUNCTIONS))

function __init__()
    name = get(ENV, "CMVROOTS_LIBRARY", Sys.islinux() ? "libcmvroots.so.0" : "libcmvroots")
    library = Libdl.dlopen(name; throw_error = false)
    if library === nothing || library == C_NULL
        error("CMVRoots cannot load $name: install libcmvroots, or set CMVROOTS_LIBRARY to its path")
    end
    for symbol in FUNCTIONS
        ADDRESSES[symbol][] = Libdl.dlsym(library, symbol)
    end
end

name_of(table::NamedTuple, code::Integer)::Symbol = something(findfirst(==(code), table), :unknown)

"""
    CMVError

A failed solve. `cause` is a symbol such as `:not_finite`, `:zero_polynomial`, `:not_converged`
or `:cancelled`; `status` is the C library's number for it.
"""
struct CMVError <: Exception
    status::Int
    cause::Symbol
end

CMVError(status::Integer) = CMVError(status, name_of(STATUSES, status))

function Base.showerror(io::IO, error::CMVError)
    text = ccall(ADDRESSES.cmv_strerror[], Cstring, (Cint,), error.status)
    print(io, "CMVError: ", unsafe_string(text))
end

function check(status::Integer)::Nothing
    status in (STATUSES.ok, STATUSES.infinite_roots) || throw(CMVError(status))
    return nothing
end

"The version of `libcmvroots`."
version()::VersionNumber = VersionNumber(unsafe_string(ccall(ADDRESSES.cmv_version[], Cstring, ())))

include("solver.jl")
include("input.jl")
include("roots.jl")
include("questions.jl")

end
