% Microseconds for `roots` at each degree. Run it without and with the stand-in:
%   octave-cli benches/octave.m
%   LD_PRELOAD=target/release/libcmvroots_lapack.so octave-cli benches/octave.m
randn ("seed", 1);
for degree = [3, 10, 20, 50, 200, 600]
  coeffs = randn (ceil (300 / degree), degree + 1);
  best = Inf;
  for round = 1:20
    tic;
    for k = 1:rows (coeffs)
      roots (coeffs(k, :));
    end
    best = min (best, toc / rows (coeffs));
  end
  printf ("%d %.0f\n", degree, 1e6 * best);
end
