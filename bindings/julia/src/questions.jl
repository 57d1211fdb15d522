# More digits, the real roots, and sides.

# With these bits, about one part in a million is rounded the wrong way, and then by a hair.
const GUARD_BITS = 20

"""
    roots(Complex{BigFloat}, coeffs; options...) -> Vector{Complex{BigFloat}}

As `roots(coeffs)`, at the current precision of `BigFloat`. Each root is proved to lie within
`eps(BigFloat)` of its size. A root of a real polynomial has a zero imaginary part exactly if it is real.
"""
function roots(::Type{Complex{BigFloat}}, coeffs::Union{AbstractVector,Numbers}; options...)::Vector{Complex{BigFloat}}
    digits = ceil(Int, (precision(BigFloat) + GUARD_BITS) * log10(2)) + 1
    digits <= SIZES.max_digits || throw(CMVError(STATUSES.too_large))
    with_solver(; options...) do solver
        terms = trim([term isa AbstractIrrational ? BigFloat(term) : term for term in collect(coeffs)], solver)
        slots = zeros(UInt8, digits + SIZES.digits_spare, 2, length(terms) - 1)
        check(with_handle(solver) do handle
            with_texts(terms, is_real(terms)) do re, im
                ccall(ADDRESSES.cmv_solve_digits[], Cint, (Ptr{Cvoid}, Csize_t, Ptr{Cvoid}, Ptr{Cvoid}, Csize_t, Ptr{UInt8}),
                      handle, length(terms) - 1, re, im, digits, slots)
            end
        end)
        part(j, k) = parse(BigFloat, rstrip(String(slots[:, j, k]), '\0'))
        [complex(part(1, k), part(2, k)) for k in 1:length(terms)-1]
    end
end

"""
    real_roots(coeffs, lower=-Inf, upper=Inf; options...) -> Vector{Float64}

The real roots of a real polynomial from `lower` to `upper`, ends included: ascending, a multiple root
repeated. Their number is exact. Each end must be a value of `Float64`.

Given a matrix, solves each column, and pads it with `NaN`.

```julia
real_roots([-6, 11, -6, 1], 0, 2) == [1, 2]
```
"""
function real_roots(coeffs::AbstractVecOrMat, lower::Real = -Inf, upper::Real = Inf; options...)::Array{Float64,ndims(coeffs)}
    all(isreal, coeffs) || throw(ArgumentError("the coefficients must be real: for complex ones, use locate"))
    all(value -> isnan(value) || Float64(value) == value, (lower, upper)) ||
        throw(ArgumentError("rounding an end could gain or lose a root: convert it to Float64 yourself"))
    with_solver(; options...) do solver
        terms = trim(coeffs, solver)
        degree, found, counts = size(terms, 1) - 1, output_for(Float64, terms), zeros(Csize_t, size(terms, 2))
        degree >= 0 || throw(CMVError(STATUSES.zero_polynomial))
        check(with_handle(solver) do handle
            fits(terms) && return ccall(
                ADDRESSES.cmv_solve_interval_batch[], Cint,
                (Ptr{Cvoid}, Csize_t, Csize_t, Ptr{Float64}, Float64, Float64, Ptr{Float64}, Ptr{Csize_t}, Ptr{Cint}),
                handle, length(counts), degree, dense(Float64, terms), lower, upper, found, counts, C_NULL)
            overall(each_column(terms) do k, column
                with_texts(column, true) do re, _
                    ccall(ADDRESSES.cmv_solve_interval_exact[], Cint,
                          (Ptr{Cvoid}, Csize_t, Ptr{Cvoid}, Float64, Float64, Ptr{Float64}, Ptr{Csize_t}),
                          handle, degree, re, lower, upper, column_of(found, k), view(counts, k:k))
                end
            end)
        end)
        any(isinf, found) && @warn "a root is beyond the range of Float64, and is given as Inf"
        found isa Vector ? found[1:counts[1]] : found
    end
end

"""
    locate(coeffs, curve; options...) -> (; roots, sides)

As [`roots`](@ref), with the exact side of `curve` that each true root lies on. For `:real_axis`,
`:imaginary_axis` and `:unit_circle` that is the sign of `imag(z)`, `real(z)` and `abs(z) - 1`, so 0 means
exactly on the curve. In a matrix, the slot of a zero leading term has the side 2.
"""
function locate(coeffs::AbstractVecOrMat, curve::Symbol; options...)
    with_solver(; options...) do solver
        terms = trim(coeffs, solver)
        found, sides = locate_columns(solver, terms, curve)
        (roots = warn_of_overflow(found, terms, solver), sides = Int.(sides))
    end
end

function locate_columns(solver::Solver, terms::AbstractVecOrMat, curve::Symbol)
    haskey(CURVES, curve) || throw(ArgumentError("curve must be one of $(keys(CURVES))"))
    degree, found, sides = size(terms, 1) - 1, output_for(ComplexF64, terms), output_for(Cint, terms)
    degree >= 0 || throw(CMVError(STATUSES.zero_polynomial))
    real_only = is_real(terms)
    check(with_handle(solver) do handle
        overall(each_column(terms) do k, column
            fits(column) && return ccall(
                (real_only ? ADDRESSES.cmv_locate_real : ADDRESSES.cmv_locate)[], Cint,
                (Ptr{Cvoid}, Csize_t, Ptr{Cvoid}, Cint, Ptr{ComplexF64}, Ptr{Cint}), handle, degree,
                dense(real_only ? Float64 : ComplexF64, column), CURVES[curve], column_of(found, k), column_of(sides, k))
            with_texts(column, real_only) do re, im
                ccall(ADDRESSES.cmv_locate_exact[], Cint,
                      (Ptr{Cvoid}, Csize_t, Ptr{Cvoid}, Ptr{Cvoid}, Cint, Ptr{ComplexF64}, Ptr{Cint}),
                      handle, degree, re, im, CURVES[curve], column_of(found, k), column_of(sides, k))
            end
        end)
    end)
    return found, sides
end

"""
    is_stable(coeffs; discrete=false, options...) -> Bool

Whether every root is strictly in the left half-plane, or if `discrete`, strictly inside the unit circle.
The answer is exact. The constant term comes first, as everywhere here. A matrix gives a vector, with an
answer for each column.
"""
function is_stable(coeffs::AbstractVecOrMat; discrete::Bool = false, options...)
    with_solver(; options...) do solver
        sides = locate_columns(solver, trim(coeffs, solver), discrete ? :unit_circle : :imaginary_axis)[2]
        stable = [all(in((-1, SIDES.unknown)), column) for column in eachcol(sides)]
        coeffs isa AbstractVector ? stable[1] : stable
    end
end

real_roots(coeffs::Numbers, ends::Real...; options...) = real_roots(collect(coeffs), ends...; options...)
locate(coeffs::Numbers, curve::Symbol; options...) = locate(collect(coeffs), curve; options...)
is_stable(coeffs::Numbers; options...) = is_stable(collect(coeffs); options...)
