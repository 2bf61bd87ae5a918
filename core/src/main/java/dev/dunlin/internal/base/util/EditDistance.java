package dev.dunlin.internal.base.util;

/** Counts the edits between two texts. An edit inserts, deletes or changes a code point, or swaps two neighbours. */
public final class EditDistance {
    private EditDistance() {}

    public static int between(String one, String other) {
        return between(one, other, true);
    }

    /** Without swaps, two neighbours in the wrong order are two edits. */
    public static int between(String one, String other, boolean swaps) {
        int[] a = one.codePoints().toArray();
        int[] b = other.codePoints().toArray();
        int[][] rows = new int[3][b.length + 1];
        for (int i = 0; i <= a.length; i++) {
            int[] row = rows[i % 3];
            int[] above = rows[(i + 2) % 3];
            row[0] = i;
            for (int j = 1; j <= b.length; j++) {
                row[j] = i == 0
                        ? j
                        : Math.min(Math.min(above[j], row[j - 1]) + 1, above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (swaps && i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                    row[j] = Math.min(row[j], rows[(i + 1) % 3][j - 2] + 1);
                }
            }
        }
        return rows[a.length % 3][b.length];
    }
}
