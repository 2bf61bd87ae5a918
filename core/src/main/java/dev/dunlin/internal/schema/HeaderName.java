package dev.dunlin.internal.schema;

import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;

/** The name of the field that a table's header gives. A search may use either. */
public final class HeaderName {
    private static final Pattern SPACES = Pattern.compile("[\\s\\p{Z}]+");

    private HeaderName() {}

    /** Returns true only for a name that {@link #of} leaves as it is. It allocates nothing. */
    public static boolean isPlain(String name) {
        for (int at = 0; at < name.length(); at++) {
            char next = name.charAt(at);
            if (next <= ' ' || next > '~' || (next >= 'A' && next <= 'Z')) {
                return false;
            }
        }
        return true;
    }

    /** Gives "Product Name " and "product_name" one spelling, which a query can use without escapes. */
    public static String of(String header) {
        String composed = Normalizer.normalize(header, Normalizer.Form.NFC);
        return SPACES.matcher(composed)
                .replaceAll(" ")
                .strip()
                .replace(' ', '_')
                .toLowerCase(Locale.ROOT);
    }
}
