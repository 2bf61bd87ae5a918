package dev.dunlin.internal.realtime;

import java.util.Locale;
import java.util.stream.DoubleStream;

/** The arithmetic and printing that the parts share. */
final class Figures {
    private Figures() {}

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on this module's class path.
    static void print(String format, Object... values) {
        System.out.println(String.format(Locale.ROOT, format, values));
    }

    static double secondsSince(long startNs) {
        return (System.nanoTime() - startNs) / 1e9;
    }

    /** Returns the value below which a fraction of the values lie. */
    static double quantile(double[] values, double fraction) {
        double[] sorted = DoubleStream.of(values).sorted().toArray();
        return sorted[Math.min(sorted.length - 1, (int) (fraction * sorted.length))];
    }

    static double median(double[] values) {
        return quantile(values, 0.5);
    }
}
