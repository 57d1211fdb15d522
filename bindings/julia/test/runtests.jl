using CMVRoots
using Serialization
using Test

function cause_of(body)
    try
        body()
    catch error
        return error isa CMVError ? error.cause : error
    end
end

cubic = [-6, 11, -6, 1]
long = [sin(k^2) for k in 1:201]

@testset "CMVRoots" begin
    @testset "any kind of vector" begin
        for T in (Int, Float32, Float64, BigFloat, Rational{Int}, ComplexF64, Complex{Int}, Any)
            @test roots(T[cubic...]) == [1, 2, 3]
        end
        @test roots(cubic) isa Vector{ComplexF64}
        @test roots(2:-1:1) == [-2]
        @test roots(view([1, 9, 0, 9, 1], 1:2:5)) == [im, -im]
        @test roots([-2im, 1]) == [2im]
        @test roots((1 // 100, -1 // 5, 1.0)) == roots_with_radii((1, -20, 100)).roots == [0.1, 0.1]
        @test_throws ArgumentError roots([-6 11 -6 1])
        @test_throws ArgumentError roots_with_radii(cubic')
    end

    @testset "zero terms" begin
        @test roots([cubic; 0; 0]) == [1, 2, 3]
        @test roots([0, 0, 1, -1]; descending = true) == [1]
        @test roots([0, 0, 1]) == [0, 0]
        @test isempty(roots([5, 0]))
        @test (@test_logs (:warn, r"beyond the range") roots([1e300, 1e-300])) == [Inf]
        @test (@test_logs roots([1 1; 1 0])) == [-1 Inf]
    end

    @testset "options and statistics" begin
        solver = Solver(method = :qr)
        expected = roots(long; solver = solver)
        @test statistics(solver).method == :qr
        @test statistics(solver).qr_steps > 200
        @test roots(long; method = :aberth, threads = 2, simd = false) ≈ expected rtol = 1e-15
        @test 0 < maximum(abs, roots(long; refine = false) - expected) < 1e-9
        @test CMVRoots.version() >= v"0.1"
    end

    @testset "radii, guesses and multiplicities" begin
        result = roots_with_radii([-2, 0, 1])
        @test result.converged
        @test abs(result.roots[2] - sqrt(big(2))) <= result.radii[2] < 1e-15
        @test refine!(ComplexF64[2.9, 1.2, 2.1], cubic) == [3, 1, 2]
        @test distinct_roots(roots([-27, 27, -9, 1])) == (roots = [3], multiplicities = [3])
    end

    @testset "nothing is rounded" begin
        wilkinson = foldl((p, k) -> [0; p] - k * [p; 0], 1:30; init = [big(1)])
        @test roots(wilkinson) == 1:30
        @test roots(im * wilkinson) == 1:30
        @test roots(setprecision(() -> BigFloat.(wilkinson) / big(2)^3000, 200)) == 1:30
        for power in (300, 319, 320, 400, 3000), sign in (1, -1)
            @test roots([-3, 1] .* (sign * big(2.0)^power) .* (1 + big(2.0)^-100)) == [3]
            @test roots([sign * big(2.0)^power / 3, big(2.0)^(power - 200) / 3]) == [-sign * 2.0^200]
        end
        @test refine!(ComplexF64.(30.1:-1:1), wilkinson) == 30:-1:1
        @test roots([1 // 100, -1 // 5, 1]) == [0.1, 0.1]
        @test roots(Any[1 // 100, -1 // 5, 1.0]) == [0.1, 0.1]
        @test roots([(2^31 + 1)^2, -2 * (2^31 + 1), 1]) == fill(2^31 + 1, 2)
        @test roots([1//9 1//100; -2//3 1//5; 1 1]) == [1/3 -0.1; 1/3 -0.1]
        @test !roots_with_radii(foldl((p, k) -> [0; p] - k * [p; 0], 1:60; init = [big(1)]); max_bits = 0).converged
        @test cause_of(() -> roots([1 // 3, 1 // 0])) == :not_finite
    end

    @testset "Chebyshev series" begin
        @test roots([0, -1, 0, 1, 0]; basis = :chebyshev) == [-1, 0, 1]
        @test roots([1 // 3, 0, 2 // 3]; basis = :chebyshev) == [-0.5, 0.5]
    end

    @testset "in place" begin
        found, radii = zeros(ComplexF64, 8), fill(NaN, 4)
        roots!(view(found, 1:2:8), [cubic; 0]; radii = radii)
        @test found == [1, 0, 2, 0, 3, 0, Inf, 0]
        @test all(radii[1:3] .< 1e-14)
    end

    @testset "matrices" begin
        @test roots([2 1; -3 0; 1 1]) == [1 im; 2 -im]
        found, statuses = zeros(ComplexF64, 1, 3), zeros(Int, 3)
        roots!(found, [-1 NaN 2im; 1 1 1]; statuses = statuses)
        @test found == [1 0 -2im]
        @test statuses == [0, -2, 0]
    end

    @testset "progress" begin
        reports = []
        roots(long; progress = (done, total) -> push!(reports, (done, total)))
        @test issorted(reports) && last(reports) == (200, 200)
        @test cause_of(() -> roots(long; progress = (done, total) -> true)) == :cancelled
        @test_throws DomainError roots(long; progress = (done, total) -> sqrt(-1))
    end

    @testset "copies outlive their original" begin
        revived(solver) = deserialize(seekstart((io = IOBuffer(); serialize(io, solver); io)))
        for twin_of in (copy, deepcopy, solver -> deepcopy([solver])[1], revived)
            solver = Solver(method = :qr, descending = true, max_lanes = 1)
            roots(long; solver = solver)
            twin = twin_of(solver)
            finalize(solver.workspace)
            GC.gc()
            @test statistics(twin) == statistics(solver)
            @test roots(reverse(cubic); solver = twin) == [1, 2, 3] == roots(reverse(cubic); solver = solver)
            @test (statistics(twin).method, statistics(twin).lanes) == (:qr, 1)
        end
    end

    @testset "a solver is shared" begin
        solver, expected = Solver(), [roots(long[1:k]) for k in 2:201]
        found = similar(expected)
        Threads.@threads for k in 2:201
            found[k - 1] = roots(long[1:k]; solver = solver)
        end
        @test found == expected
        inner = []
        solver.progress = (done, total) -> total > 3 && push!(inner, roots(cubic; solver = solver))
        @test roots(long; solver = solver) == last(expected)
        @test unique(inner) == [[1, 2, 3]]
    end

    Threads.nthreads() > 1 && @testset "garbage is collected during a solve" begin
        # The other thread's collection can finish only if the solve stops at a safepoint.
        started, collected = Threads.Atomic{Bool}(false), Threads.Atomic{Bool}(false)
        watch(done, total) = (started[] = true; collected[])
        cause = Ref{Any}(nothing)
        Threads.@threads for job in 1:2
            if job == 1
                cause[] = cause_of(() -> roots(sin.((1:40001) .^ 2); method = :qr, progress = watch))
            else
                while !started[]
                    GC.safepoint()
                end
                GC.gc(false)
                collected[] = true
            end
        end
        @test cause[] == :cancelled
    end

    @testset "Ctrl-C cancels, and leaves the solver sound" begin
        raised = Ref(false)
        interrupt() = (raised[] = true; ccall(:kill, Cint, (Cint, Cint), getpid(), 2); false)
        ccall(:jl_exit_on_sigint, Cvoid, (Cint,), 0)
        solver = Solver(method = :qr, progress = (done, total) -> done > 0 && !raised[] && interrupt())
        @test cause_of(() -> roots(sin.((1:40001) .^ 2); solver = solver)) isa InterruptException
        solver.progress = nothing
        @test roots(cubic; solver = solver) == [1, 2, 3]
    end

    @testset "types are inferred, and a solver allocates nothing" begin
        @test @inferred(roots(cubic)) == [1, 2, 3]
        @test @inferred(roots([2 1; -3 0; 1 1])) isa Matrix{ComplexF64}
        @test @inferred(roots_with_radii([-2.0, 1.0])).roots == [2]
        bytes(found, coeffs, solver) = (roots!(found, coeffs; solver = solver); @allocated roots!(found, coeffs; solver = solver))
        for coeffs in (float(cubic), complex(float(cubic)))
            @test bytes(zeros(ComplexF64, 3), coeffs, Solver()) == 0
        end
    end

    @testset "any precision" begin
        setprecision(BigFloat, 500) do
            @test @inferred(roots(Complex{BigFloat}, [-2, 0, 1, 0])) == [-sqrt(big(2)), sqrt(big(2))]
            @test roots(Complex{BigFloat}, (-1, π); descending = true) == [BigFloat(π)]
            @test roots(Complex{BigFloat}, [big(10)^40 + 1, -2big(10)^40, big(10)^40]) == 1 .+ [1, -1] .* (im / big(10)^20)
            @test roots(Complex{BigFloat}, [-1//3 * im, 1]) == [im / big(3)]
            @test isempty(roots(Complex{BigFloat}, [5]))
        end
    end

    @testset "real roots and sides" begin
        @test @inferred(real_roots(cubic, 0, 2)) == [1, 2]
        @test real_roots([1//9, -2//3, 1]) == [1/3, 1/3]
        @test isempty(real_roots((big(10)^40 + 1, -2big(10)^40, big(10)^40)))
        @test isequal(real_roots([-4 4; 0 0; 1 1], 0), [2 NaN; NaN NaN])
        @test isequal(real_roots([-1//9 4; 0 0; 1 1], 0), [1/3 NaN; NaN NaN])
        @test_throws ArgumentError real_roots(cubic, 1//3)
        @test_throws ArgumentError real_roots([im, 1])
        @test locate([-0.5, 2, -2.5, 1], :unit_circle) == (roots = [0.5, 1, 1], sides = [-1, 0, 0])
        @test locate([-(3 + 4im)//5, 1], :unit_circle).sides == [0]
        @test locate([im 1; 1 1; 0 1], :real_axis).sides == [-1 -1; 2 1]
        @test is_stable([1, 1e-25, 1]) && !is_stable([1, -0.5, 1]; discrete = true)
        @test is_stable([1 1; 1 -1; 0 1]) == [true, false]
        @test_throws ArgumentError locate(cubic, :circle)
    end

    @testset "errors" begin
        @test cause_of(() -> roots([1, NaN])) == :not_finite
        @test cause_of(() -> roots([0, 0])) == :zero_polynomial
        @test cause_of(() -> roots(Float64[])) == :zero_polynomial
        @test cause_of(() -> roots([1 NaN; 1 1])) == :not_finite
        @test occursin("NaN", sprint(showerror, CMVError(-2)))
        @test_throws DimensionMismatch roots!(zeros(ComplexF64, 2), cubic)
        @test_throws ArgumentError roots(cubic; method = :newton)
        @test_throws ArgumentError roots(cubic; solver = Solver(), threads = 2)
    end
end
