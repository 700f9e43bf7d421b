/* Loops over the functions of bernstein.cython_api, as a user's C would call them. */

#include <stddef.h>

typedef double sum_function(const double *, ptrdiff_t, double, ptrdiff_t);
typedef int curve_function(const double *, const double *, ptrdiff_t, ptrdiff_t, double,
                           ptrdiff_t, double *);

enum { CALLS = 1000 };

void many_sums(sum_function *evaluate, const double *coefficients, int degree, int nu,
               double *out)
{
    for (int i = 0; i < CALLS; i++)
        *out = evaluate(coefficients, degree, (i + 0.5) / CALLS, nu);
}

void many_planar_curves(curve_function *evaluate, const double *points,
                        const double *weights, int degree, int order, double *out)
{
    for (int i = 0; i < CALLS; i++)
        evaluate(points, weights, degree, 2, (i + 0.5) / CALLS, order, out);
}
