package dev.dunlin.internal.base.simd;

/** How a bitmap's words are combined into a buffer. */
public enum WordOperation {
    COPY,
    AND,
    OR,
    AND_NOT;

    /** Combines words on the heap. Each has a loop of its own, which the compiler vectorizes. */
    public void apply(long[] source, int from, long[] target, int at, int count) {
        switch (this) {
            case COPY -> System.arraycopy(source, from, target, at, count);
            case AND -> {
                for (int i = 0; i < count; i++) {
                    target[at + i] &= source[from + i];
                }
            }
            case OR -> {
                for (int i = 0; i < count; i++) {
                    target[at + i] |= source[from + i];
                }
            }
            case AND_NOT -> {
                for (int i = 0; i < count; i++) {
                    target[at + i] &= ~source[from + i];
                }
            }
        }
    }
}
