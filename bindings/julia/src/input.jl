# From the caller's arrays to doubles, or to text where doubles would round.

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

is_real(coeffs::AbstractArray)::Bool = eltype(coeffs) <: Real || all(value -> value isa Real, coeffs)
fits(coeffs::AbstractArray)::Bool = eltype(coeffs) <: Union{Float64,ComplexF64} || all(fits, coeffs)

# Returns `call(re, im)` for the C strings of these coefficients. `im` is null if they count as `real_only`.
function with_texts(call::F, coeffs::AbstractVector, real_only::Bool)::Int where {F}
    words = [text(part(term)) for term in collect(coeffs), part in (real_only ? [real] : [real, imag])]
    GC.@preserve words begin
        addresses = map(pointer, words)
        GC.@preserve addresses begin
            call(pointer(addresses), real_only ? Ptr{Ptr{UInt8}}(C_NULL) : pointer(addresses, length(coeffs) + 1))
        end
    end
end

# Calls `solve(k, column)` for each column, and returns the statuses.
function each_column(solve::F, coeffs::AbstractVecOrMat)::Vector{Int} where {F}
    outcomes = fill(STATUSES.cancelled, size(coeffs, 2))
    for (k, column) in enumerate(eachcol(coeffs))
        (outcomes[k] = solve(k, column)) == STATUSES.cancelled && break
    end
    return outcomes
end

# The outcome of a batch: the first error, or else the worst status.
overall(outcomes::Vector{Int})::Int =
    isempty(outcomes) ? STATUSES.ok : outcomes[something(findfirst(status -> status < 0, outcomes), argmax(outcomes))]

column_of(array::Array, k::Int) = view(array, :, k)
column_of(null::Ptr, ::Int) = null
