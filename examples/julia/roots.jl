# julia --project=<prefix>/share/cmvroots/julia roots.jl
using CMVRoots

# x^3 - 6x^2 + 11x - 6, constant term first.
println(real(roots([-6, 11, -6, 1])))

# (x - 3)^3
triple = distinct_roots(roots([-27, 27, -9, 1]))
println(real(triple.roots[1]), " has multiplicity ", triple.multiplicities[1])

result = roots_with_radii(randn(5001))
println("degree 5000: every root within ", maximum(result.radii))
