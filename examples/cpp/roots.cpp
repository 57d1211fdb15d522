// c++ roots.cpp $(pkg-config --cflags --libs cmvroots)
#include <cmvroots.h>
#include <complex>
#include <iostream>
#include <memory>
#include <vector>

int main() {
    // (x - 2)(x - i), constant term first.
    const std::vector<std::complex<double>> coeffs{{0, 2}, {-2, -1}, {1, 0}};
    std::vector<std::complex<double>> roots(coeffs.size() - 1);
    std::vector<double> radii(roots.size());

    const std::unique_ptr<cmv_solver, decltype(&cmv_solver_free)> solver(cmv_solver_new(), cmv_solver_free);
    const int status = cmv_solve(solver.get(), roots.size(), reinterpret_cast<const double *>(coeffs.data()),
                                 reinterpret_cast<double *>(roots.data()), radii.data());
    if (status != CMV_OK) {
        std::cerr << "cmvroots: " << cmv_strerror(status) << '\n';
        return 1;
    }
    for (std::size_t i = 0; i < roots.size(); i++)
        std::cout << roots[i] << " within " << radii[i] << '\n';
}
