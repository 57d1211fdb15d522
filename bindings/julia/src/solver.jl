# Options, statistics, and the C solver behind them.

const Options = NamedTuple{keys(OPTIONS),NTuple{length(OPTIONS),Int64}}
const Counts = NamedTuple{keys(STATISTICS),NTuple{length(STATISTICS),Int64}}
const STATISTIC_KEYS = Tuple(STATISTICS)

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
    # Where the library writes a statistic.
    value::Base.RefValue{Int64}
end

Workspace() =
    Workspace(C_NULL, Threads.Atomic{Bool}(false), map(_ -> Int64(-1), OPTIONS), nothing, nothing, Ref{Int64}(0))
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
    counts::Counts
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
        solver.counts = Counts(map(key -> statistic(workspace, key), STATISTIC_KEYS))
        workspace.thrown === nothing || throw(workspace.thrown)
        return status
    finally
        workspace.progress = workspace.thrown = nothing
        shared ? (workspace.busy[] = false) : free(workspace)
    end
end

function statistic(workspace::Workspace, key::Int)::Int64
    check(ccall(ADDRESSES.cmv_solver_get[], Cint, (Ptr{Cvoid}, Cint, Ref{Int64}), workspace.handle, key, workspace.value))
    return workspace.value[]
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
