package dev.dunlin.internal.compare;

import java.util.Collections;
import java.util.Locale;
import java.util.Map;

/** Draws each cell's speed-up as a bar in SVG, with a line where the engines are equally fast. */
final class Chart {
    private static final int WIDTH = 760;
    private static final int LEFT = 250;
    private static final int LONGEST_BAR = 440;
    private static final int TOP = 48;
    private static final int ROW = 26;

    private Chart() {}

    /** Takes speed-ups by cell name. Those names hold nothing that XML treats specially. */
    static String draw(Map<String, Double> speedups) {
        double scale = LONGEST_BAR / Math.max(1, Collections.max(speedups.values()));
        int bottom = TOP + ROW * speedups.size();
        StringBuilder svg = new StringBuilder(String.format(Locale.ROOT, """
                <svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="14" fill="#222">
                <rect width="100%%" height="100%%" fill="white"/>
                <text x="%d" y="28" font-size="16" font-weight="bold">Dunlin's speed as a multiple of Lucene's</text>
                """, WIDTH, bottom + 32, LEFT));
        int y = TOP;
        for (Map.Entry<String, Double> cell : speedups.entrySet()) {
            double speedup = cell.getValue();
            svg.append(String.format(
                    Locale.ROOT,
                    """
                    <text x="%d" y="%d" text-anchor="end">%s</text>
                    <rect x="%d" y="%d" width="%.1f" height="%d" fill="%s"/>
                    <text x="%.1f" y="%d">%.2f×</text>
                    """,
                    LEFT - 10,
                    y + 15,
                    cell.getKey().replace(":", ", "),
                    LEFT,
                    y,
                    speedup * scale,
                    ROW - 6,
                    speedup >= 1 ? "#3b82b8" : "#c8553d",
                    LEFT + Math.max(1, speedup) * scale + 6,
                    y + 15,
                    speedup));
            y += ROW;
        }
        return svg + String.format(Locale.ROOT, """
                <path d="M%.1f %dV%d" stroke="#222" stroke-dasharray="4 3"/>
                <text x="%.1f" y="%d" text-anchor="middle">Lucene</text>
                </svg>
                """, LEFT + scale, TOP - 6, bottom, LEFT + scale, bottom + 18);
    }
}
