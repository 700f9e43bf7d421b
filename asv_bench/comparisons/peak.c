/* The processor's peak: twelve independent chains of its widest multiply-adds. */
#ifdef __AVX512F__
#  define WIDTH 8
#else
#  define WIDTH 4
#endif
typedef double vector __attribute__((vector_size(8 * WIDTH)));
volatile double one = 1.0;

/* Returns the number of multiply-adds in one round. */
int multiply_adds(int rounds) {
    vector zero = {0}, factor = zero + 0.5 * one, term = zero + one, sums[12];
    for (int i = 0; i < 12; i++) sums[i] = zero + i * one;
    while (rounds--)
        for (int i = 0; i < 12; i++) sums[i] = sums[i] * factor + term;
    for (int i = 1; i < 12; i++) sums[0] += sums[i];
    for (int i = 1; i < WIDTH; i++) sums[0][0] += sums[0][i];
    one = sums[0][0] > 0;
    return 12 * WIDTH;
}
