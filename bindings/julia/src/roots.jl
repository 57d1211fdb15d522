# All roots, as doubles.

function solve_exactly(solver::Solver, coeffs::AbstractVecOrMat, guessed::Bool, (found, radii, statuses)::Tuple)::Int
    entry, real_only = guessed ? ADDRESSES.cmv_refine_exact : ADDRESSES.cmv_solve_exact, !guessed && is_real(coeffs)
    with_handle(solver) do handle
        outcomes = each_column(coeffs) do k, column
            with_texts(column, real_only) do re, im
                ccall(entry[], Cint, (Ptr{Cvoid}, Csize_t, Ptr{Cvoid}, Ptr{Cvoid}, Ptr{ComplexF64}, Ptr{Float64}),
                      handle, length(column) - 1, re, im, column_of(found, k), column_of(radii, k))
            end
        end
        statuses === C_NULL || copyto!(statuses, outcomes)
        overall(outcomes)
    end
end

function solve_doubles(solver::Solver, coeffs::Vector{T}, guessed::Bool, outputs::Tuple)::Int where {T}
    entry = guessed ? ADDRESSES.cmv_refine : T <: Real ? ADDRESSES.cmv_solve_real : ADDRESSES.cmv_solve
    with_handle(solver) do handle
        ccall(entry[], Cint, (Ptr{Cvoid}, Csize_t, Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}),
              handle, length(coeffs) - 1, coeffs, outputs[1], outputs[2])
    end
end

function solve_doubles(solver::Solver, coeffs::Matrix{T}, ::Bool, outputs::Tuple)::Int where {T}
    with_handle(solver) do handle
        ccall((T <: Real ? ADDRESSES.cmv_solve_batch_real : ADDRESSES.cmv_solve_batch)[], Cint,
              (Ptr{Cvoid}, Csize_t, Csize_t, Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}),
              handle, size(coeffs, 2), size(coeffs, 1) - 1, coeffs, outputs[1], outputs[2], outputs[3])
    end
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
    outputs = (dense(ComplexF64, found), dense(Float64, radii), dense(Cint, statuses))
    status = if !fits(coeffs)
        solve_exactly(solver, coeffs, guessed, outputs)
    elseif !guessed && is_real(coeffs)
        solve_doubles(solver, dense(Float64, coeffs), guessed, outputs)
    else
        solve_doubles(solver, dense(ComplexF64, coeffs), guessed, outputs)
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

As [`roots!`](@ref), starting from `guesses`. Each root stays in the slot of its guess. After a long step along
a path, two roots may have traded guesses, and no error shows that.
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
