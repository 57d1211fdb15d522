"""
All roots of a polynomial, to the last bit, with error bounds: see [`roots`](@ref).

The package calls `libcmvroots`. It loads the file that the environment variable
`CMVROOTS_LIBRARY` names, or else asks the system's loader.
"""
module CMVRoots

using Libdl

export roots, roots!, roots_with_radii, refine!, distinct_roots, Solver, statistics, CMVError

const OPTIONS = (method = 1, refine = 2, descending = 3, threads = 4, simd = 5, max_lanes = 6,
                 max_bits = 7, basis = 8)
const BASES = (monomial = 0, chebyshev = 1)
const METHODS = (auto = 0, qr = 1, aberth = 2)
const STATISTICS = (method = 101, qr_steps = 102, evaluations = 103, restarted = 104, lanes = 105,
                    bits = 106, bad_index = 107)
const STATUSES = (ok = 0, infinite_roots = 1, not_converged = 2, null = -1, not_finite = -2,
                  zero_polynomial = -3, too_large = -4, bad_option = -5, no_memory = -6,
                  cancelled = -7, internal = -8, wrong_size = -9, bad_number = -10)

const FUNCTIONS = (:cmv_solver_new, :cmv_solver_free, :cmv_solver_set, :cmv_solver_get,
                   :cmv_solver_set_progress, :cmv_solve, :cmv_solve_real, :cmv_refine,
                   :cmv_solve_batch, :cmv_solve_batch_real, :cmv_distinct_roots,
                   :cmv_solve_exact, :cmv_refine_exact, :cmv_strerror, :cmv_version)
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

const Options = NamedTuple{keys(OPTIONS),NTuple{length(OPTIONS),Int64}}

# A C solver, made at its first use. No copy of a workspace gets its handle: `deepcopy` is told
# below, and serialisation writes pointers as null.
mutable struct Workspace
    handle::Ptr{Cvoid}
    busy::Threads.Atomic{Bool}
    # The options that the C solver has.
    options::Options
    # During a call: whom to report to, and what was thrown.
    progress::Any
    thrown::Any
end

Workspace() = Workspace(C_NULL, Threads.Atomic{Bool}(false), map(_ -> Int64(-1), OPTIONS), nothing, nothing)
Base.deepcopy_internal(::Workspace, ::IdDict) = Workspace()

function free(workspace::Workspace)::Nothing
    handle, workspace.handle = workspace.handle, C_NULL
    ccall(ADDRESSES.cmv_solver_free[], Cvoid, (Ptr{Cvoid},), handle)
end

"""
    Solver(; method=:auto, refine=true, descending=false, threads=1, simd=true, max_lanes=0,
           max_bits=65536, basis=:monomial, progress=nothing)

Options and a reusable workspace. Each solving function takes either these keywords or `solver=`.
A solver may be copied, serialised, and shared among tasks; one task at a time gets the workspace.

- `method`: `:auto`, `:qr` or `:aberth`. All are equally accurate.
- `refine`: `false` returns the method's own working-precision result.
- `descending`: `true` takes the leading coefficient first.
- `threads`: the most threads to use, 0 for all cores.
- `simd`: `false` forces the portable scalar kernels.
- `max_lanes`: 1, 2, 4 or 8 caps the doubles in a vector; 0 does not.
- `max_bits`: the most working precision; 0 stops at twice that of `Float64`.
- `basis`: `:chebyshev` takes the coefficients of a Chebyshev series.
- `progress`: called as `progress(done, total)`. Returning `true`, or throwing, cancels.
"""
mutable struct Solver
    options::Options
    descending::Bool
    progress::Any
    counts::NamedTuple{keys(STATISTICS),NTuple{length(STATISTICS),Int64}}
    workspace::Workspace
end

function Solver(; method::Symbol = :auto, refine::Bool = true, descending::Bool = false,
                threads::Integer = 1, simd::Bool = true, max_lanes::Integer = 0,
                max_bits::Integer = 65536, basis::Symbol = :monomial, progress = nothing)
    haskey(METHODS, method) || throw(ArgumentError("method must be one of $(keys(METHODS))"))
    haskey(BASES, basis) || throw(ArgumentError("basis must be one of $(keys(BASES))"))
    threads >= 0 || throw(ArgumentError("threads must not be negative"))
    max_lanes in (0, 1, 2, 4, 8) || throw(ArgumentError("max_lanes must be 0, 1, 2, 4 or 8"))
    max_bits >= 0 || throw(ArgumentError("max_bits must not be negative"))
    options = map(Int64, (METHODS[method], refine, descending, threads, simd, max_lanes, max_bits, BASES[basis]))
    counts = merge(map(_ -> Int64(0), STATISTICS), (bad_index = Int64(-1),))
    return Solver(NamedTuple{keys(OPTIONS)}(options), descending, progress, counts, Workspace())
end

Base.copy(solver::Solver)::Solver =
    Solver(solver.options, solver.descending, solver.progress, solver.counts, Workspace())

# The library calls this often. The safepoint lets other threads collect garbage meanwhile. An
# exception must not unwind through the library: it cancels, and is thrown again afterwards.
# Ctrl-C is held back everywhere else, as a function may have a safepoint at its very entry.
function relay(done::Csize_t, total::Csize_t, user::Ptr{Cvoid})::Cint
    workspace = unsafe_pointer_to_objref(user)::Workspace
    try
        return reenable_sigint() do
            GC.safepoint()
            workspace.progress !== nothing && workspace.progress(Int(done), Int(total)) === true
        end
    catch exception
        workspace.thrown = exception
        return 1
    end
end

relay_address()::Ptr{Cvoid} = @cfunction(relay, Cint, (Csize_t, Csize_t, Ptr{Cvoid}))

# Makes the C solver if need be, and gives it these options.
function prepare!(workspace::Workspace, options::Options)::Nothing
    workspace.handle != C_NULL && workspace.options === options && return nothing
    if workspace.handle == C_NULL
        finalizer(free, workspace).handle = ccall(ADDRESSES.cmv_solver_new[], Ptr{Cvoid}, ())
        workspace.handle == C_NULL && throw(OutOfMemoryError())
    end
    check(ccall(ADDRESSES.cmv_solver_set_progress[], Cint, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}),
                workspace.handle, relay_address(), pointer_from_objref(workspace)))
    for (option, value) in zip(OPTIONS, options)
        check(ccall(ADDRESSES.cmv_solver_set[], Cint, (Ptr{Cvoid}, Cint, Int64), workspace.handle, option, value))
    end
    workspace.options = options
    return nothing
end

# Returns `call(handle)`, for a C solver that no other task uses meanwhile.
function with_handle(call::F, solver::Solver)::Int where {F}
    shared = !Threads.atomic_xchg!(solver.workspace.busy, true)
    workspace = shared ? solver.workspace : Workspace()
    GC.@preserve workspace try
        status = disable_sigint() do
            prepare!(workspace, solver.options)
            workspace.progress, workspace.thrown = solver.progress, nothing
            call(workspace.handle)
        end
        solver.counts = map(key -> statistic(workspace.handle, key), STATISTICS)
        workspace.thrown === nothing || throw(workspace.thrown)
        return status
    finally
        workspace.progress = workspace.thrown = nothing
        shared ? (workspace.busy[] = false) : free(workspace)
    end
end

function statistic(handle::Ptr{Cvoid}, key::Integer)::Int64
    value = Ref{Int64}(0)
    check(ccall(ADDRESSES.cmv_solver_get[], Cint, (Ptr{Cvoid}, Cint, Ref{Int64}), handle, key, value))
    return value[]
end

function with_solver(body::F; solver::Union{Solver,Nothing} = nothing, options...) where {F}
    if solver !== nothing
        isempty(options) || throw(ArgumentError("give either a solver or options"))
        return body(solver)
    end
    temporary = Solver(; options...)
    try
        return body(temporary)
    finally
        free(temporary.workspace)
    end
end

"""
    statistics(solver) -> (; method, qr_steps, evaluations, restarted, lanes, bits, bad_index)

What the last solve did. `bad_index` counts from 0, as in C, and is -1 if no coefficient was refused.
"""
statistics(solver::Solver)::NamedTuple = merge(solver.counts, (method = name_of(METHODS, solver.counts.method),))

dense(::Type{T}, values::Array{T}) where {T} = values
dense(::Type{T}, values::AbstractArray) where {T} = copyto!(Array{T}(undef, size(values)), values)
dense(::Type, ::Nothing) = C_NULL

copy_back!(target, output) = target === nothing || target === output || copyto!(target, output)

function expect_size(name::String, array::Union{AbstractArray,Nothing}, needed::Tuple)::Nothing
    array === nothing || size(array) == needed ||
        throw(DimensionMismatch("$name has size $(size(array)), but these coefficients need $needed"))
    return nothing
end

# Whether rounding to `Float64` loses nothing that could be kept: an irrational has no exact form.
fits(value::Union{Integer,Rational,AbstractFloat})::Bool = !isfinite(value) || Float64(value) == value
fits(value::Complex)::Bool = fits(real(value)) && fits(imag(value))
fits(value::Any)::Bool = true

text(value::Integer)::String = string(BigInt(value))
text(value::Rational)::String = isfinite(value) ? "$(text(numerator(value)))/$(text(denominator(value)))" : "inf"
text(value::Real)::String = text(Float64(value))

function text(value::AbstractFloat)::String
    isfinite(value) || return "nan"
    iszero(value) && return "0"
    # The library would refuse such a number, so its digits are not worked out.
    abs(exponent(value)) > 4_000_000 && throw(CMVError(STATUSES.too_large))
    mantissa, power, sign = Base.decompose(value)
    return text(((BigInt(mantissa) * sign) << max(power, 0)) // (big(1) << max(-power, 0)))
end

# Solves column by column, through text, with the outcome of a batch.
function solve_exactly(handle::Ptr{Cvoid}, coeffs::AbstractVecOrMat, is_real::Bool, guessed::Bool,
                       (found, radii, statuses)::Tuple)::Int
    degree, outcomes = size(coeffs, 1) - 1, fill(STATUSES.cancelled, size(coeffs, 2))
    for (k, column) in enumerate(eachcol(coeffs))
        re, im, start = [text(real(term)) for term in column], [text(imag(term)) for term in column], (k - 1) * degree + 1
        outcomes[k] = GC.@preserve found radii im begin
            ccall((guessed ? ADDRESSES.cmv_refine_exact : ADDRESSES.cmv_solve_exact)[], Cint,
                  (Ptr{Cvoid}, Csize_t, Ptr{Cstring}, Ptr{Ptr{UInt8}}, Ptr{Cvoid}, Ptr{Cvoid}),
                  handle, degree, re, is_real ? C_NULL : map(pointer, im), pointer(found, start),
                  radii === C_NULL ? C_NULL : pointer(radii, start))
        end
        outcomes[k] == STATUSES.cancelled && break
    end
    statuses === C_NULL || copyto!(statuses, outcomes)
    return outcomes[something(findfirst(status -> status < 0, outcomes), argmax(outcomes))]
end

# Returns the status. Outputs that are not plain arrays go through a copy.
function solve!(solver::Solver, found::AbstractVecOrMat{ComplexF64}, coeffs::AbstractVecOrMat;
                radii = nothing, statuses = nothing, guessed::Bool = false)::Int
    degree, count = size(coeffs, 1) - 1, size(coeffs, 2)
    degree >= 0 || throw(CMVError(STATUSES.zero_polynomial))
    shape = (degree, Base.tail(size(coeffs))...)
    expect_size("the output", found, shape)
    expect_size("radii", radii, shape)
    expect_size("statuses", statuses, (count,))
    is_real = !guessed && (eltype(coeffs) <: Real || all(value -> value isa Real, coeffs))
    rounds = !(eltype(coeffs) <: Union{Float64,ComplexF64} || all(fits, coeffs))
    input = rounds ? nothing : dense(is_real ? Float64 : ComplexF64, coeffs)
    outputs = (dense(ComplexF64, found), dense(Float64, radii), dense(Cint, statuses))
    status = with_handle(solver) do handle
        if rounds
            solve_exactly(handle, coeffs, is_real, guessed, outputs)
        elseif coeffs isa AbstractMatrix
            ccall((is_real ? ADDRESSES.cmv_solve_batch_real : ADDRESSES.cmv_solve_batch)[], Cint,
                  (Ptr{Cvoid}, Csize_t, Csize_t, Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}),
                  handle, count, degree, input, outputs[1], outputs[2], outputs[3])
        else
            entry = guessed ? ADDRESSES.cmv_refine : is_real ? ADDRESSES.cmv_solve_real : ADDRESSES.cmv_solve
            ccall(entry[], Cint, (Ptr{Cvoid}, Csize_t, Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}),
                  handle, degree, input, outputs[1], outputs[2])
        end
    end
    map(copy_back!, (found, radii, statuses), outputs)
    return status
end

function trim(coeffs::AbstractMatrix, ::Solver)
    size(coeffs, 1) == 1 && size(coeffs, 2) > 1 &&
        throw(ArgumentError("each column is a polynomial, so these are all constants: pass vec(coeffs) for one"))
    return coeffs
end

function trim(coeffs::AbstractVector, solver::Solver)
    leading = solver.descending ? findfirst(!iszero, coeffs) : findlast(!iszero, coeffs)
    leading === nothing && throw(CMVError(STATUSES.zero_polynomial))
    return solver.descending ? coeffs[leading:end] : coeffs[firstindex(coeffs):leading]
end

# An infinity that no zero leading term explains is a root beyond the range, and has lost its sign.
function warn_of_overflow(found::Array, coeffs::AbstractVecOrMat, solver::Solver)
    any(isinf, found) || return found
    explained(column) = findfirst(!iszero, solver.descending ? column : reverse(column)) - firstindex(column)
    if count(isinf, found) > sum(explained, eachcol(coeffs))
        @warn "a root is beyond the range of Float64, and is given as Inf"
    end
    return found
end

output_for(::Type{T}, coeffs::AbstractVecOrMat) where {T} =
    zeros(T, (max(size(coeffs, 1) - 1, 0), Base.tail(size(coeffs))...))

"""
    roots(coeffs; options...) -> Vector{ComplexF64}

The roots of `coeffs[1] + coeffs[2]*x + ...`, by increasing real part, a multiple root repeated.

As in Polynomials.jl the constant term comes first, and zero leading terms are dropped. Any
`Integer`, `Rational` or `BigFloat`, or complex one, is taken exactly. Real coefficients give
exactly real roots and exact pairs, the upper root first. Throws a [`CMVError`](@ref); see [`Solver`](@ref) for the options.

Given a matrix, solves each column. Nothing is dropped then: zero leading terms give `Inf`. A single
row is an error.

```julia
roots([-6, 11, -6, 1]) == [1, 2, 3]
```
"""
function roots(coeffs::AbstractVecOrMat; options...)::Array{ComplexF64,ndims(coeffs)}
    with_solver(; options...) do solver
        trimmed = trim(coeffs, solver)
        warn_of_overflow(roots!(output_for(ComplexF64, trimmed), trimmed; solver = solver), trimmed, solver)
    end
end

"""
    roots_with_radii(coeffs; options...) -> (; roots, radii, converged)

As [`roots`](@ref), with a bound on the error of each root. The bounds hold even if `converged`
is `false`, so that is not an error here.
"""
function roots_with_radii(coeffs::AbstractVecOrMat; options...)
    with_solver(; options...) do solver
        trimmed = trim(coeffs, solver)
        found, radii = output_for(ComplexF64, trimmed), output_for(Float64, trimmed)
        status = solve!(solver, found, trimmed; radii = radii)
        status < 0 && throw(CMVError(status))
        warn_of_overflow(found, trimmed, solver)
        (roots = found, radii = radii, converged = status != STATUSES.not_converged)
    end
end

"""
    roots!(found, coeffs; radii=nothing, statuses=nothing, options...) -> found

As [`roots`](@ref), into `found` and `radii`, which have one row fewer than `coeffs`. Zero
leading terms give `Inf` in the last slots.

For a matrix, `statuses` receives the C status of each column, and a bad column is no error.
"""
function roots!(found::AbstractVecOrMat{ComplexF64}, coeffs::AbstractVecOrMat;
                radii::Union{AbstractVecOrMat{Float64},Nothing} = nothing,
                statuses::Union{AbstractVector{<:Integer},Nothing} = nothing, options...)
    if statuses !== nothing
        coeffs isa AbstractMatrix || throw(ArgumentError("statuses goes with a matrix"))
        fill!(statuses, STATUSES.ok)
    end
    status = with_solver(solver -> solve!(solver, found, coeffs; radii = radii, statuses = statuses); options...)
    reported = statuses !== nothing && status in statuses && status != STATUSES.cancelled
    reported || check(status)
    return found
end

"""
    refine!(guesses, coeffs; radii=nothing, options...) -> guesses

As [`roots!`](@ref), starting from `guesses`. Each root stays in the slot of its guess.
"""
function refine!(guesses::AbstractVector{ComplexF64}, coeffs::AbstractVector;
                 radii::Union{AbstractVector{Float64},Nothing} = nothing, options...)
    check(with_solver(solver -> solve!(solver, guesses, coeffs; radii = radii, guessed = true); options...))
    return guesses
end

# A tuple keeps the type of each number, so none is rounded to that of another.
const Numbers = Tuple{Vararg{Number}}
roots(coeffs::Numbers; options...) = roots(collect(coeffs); options...)
roots_with_radii(coeffs::Numbers; options...) = roots_with_radii(collect(coeffs); options...)
roots!(found::AbstractVector, coeffs::Numbers; options...) = roots!(found, collect(coeffs); options...)
refine!(guesses::AbstractVector, coeffs::Numbers; options...) = refine!(guesses, collect(coeffs); options...)

"""
    distinct_roots(found) -> (; roots, multiplicities)

Groups the roots of a solve. All copies of a multiple root have one value; distinct roots share
one only if `Float64` cannot tell them apart.
"""
function distinct_roots(found::AbstractVector{<:Number})::NamedTuple
    distinct, multiplicities = zeros(ComplexF64, length(found)), zeros(Csize_t, length(found))
    count = Ref{Csize_t}(0)
    check(ccall(ADDRESSES.cmv_distinct_roots[], Cint,
                (Csize_t, Ptr{ComplexF64}, Ptr{ComplexF64}, Ptr{Csize_t}, Ref{Csize_t}),
                length(found), dense(ComplexF64, found), distinct, multiplicities, count))
    return (roots = distinct[1:count[]], multiplicities = Int.(multiplicities[1:count[]]))
end

end
