/* The processor's peak: twelve independent chains of 256-bit multiply-adds. */
typedef double vector __attribute__((vector_size(32)));
volatile double one = 1.0;

/* Returns the number of multiply-adds in one round. */
int multiply_adds(int rounds) {
    vector zero = {0}, factor = zero + 0.5 * one, term = zero + one, sums[12];
    for (int i = 0; i < 12; i++) sums[i] = zero + i * one;
    while (rounds--)
        for (int i = 0; i < 12; i++) sums[i] = sums[i] * factor + term;
    for (int i = 1; i < 12; i++) sums[0] += sums[i];
    one = (sums[0][0] + sums[0][1] + sums[0][2] + sums[0][3]) > 0;
    return 12 * 4;
}
