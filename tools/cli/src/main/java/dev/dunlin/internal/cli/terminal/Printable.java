package dev.dunlin.internal.cli.terminal;

import dev.dunlin.internal.util.ByteRun;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;

/** Makes other people's text safe to print: it stays on one line, and cannot command a terminal. */
public final class Printable {
    private Printable() {}

    /**
     * Replaces each control character with its JSON escape. JSON with no white space but spaces between its tokens
     * therefore keeps its meaning.
     */
    public static String of(String text) {
        StringBuilder safe = new StringBuilder(text.length());
        for (int at = 0; at < text.length(); at++) {
            char next = text.charAt(at);
            if (next == '\n' || next == '\t' || next == '\r') {
                safe.append(next == '\n' ? "\\n" : next == '\t' ? "\\t" : "\\r");
            } else if (isUnsafe(next)) {
                safe.append("\\u").append(HexFormat.of().toHexDigits(next));
            } else {
                safe.append(next);
            }
        }
        return safe.toString();
    }

    /** Appends UTF-8 text made safe, and allocates nothing if it is printable ASCII. */
    public static void append(ByteRun text, ByteRun out) {
        byte[] bytes = text.array();
        int at = 0;
        while (at < text.length() && bytes[at] >= ' ' && bytes[at] != 0x7F) {
            at++;
        }
        if (at == text.length()) {
            out.append(bytes, 0, at);
        } else {
            byte[] safe = of(text.toString()).getBytes(StandardCharsets.UTF_8);
            out.append(safe, 0, safe.length);
        }
    }

    /** Control characters, the separators of lines and paragraphs, and what overrides the direction of text. */
    private static boolean isUnsafe(char character) {
        return Character.isISOControl(character)
                || (character >= 0x2028 && character <= 0x202E)
                || (character >= 0x2066 && character <= 0x2069);
    }
}
