package dev.dunlin.internal.schema;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.Limits;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** The whole value of an undeclared string, which a search names as {@code FIELD.keyword}. */
public final class ExactString {
    public static final String SUFFIX = ".keyword";

    /** Leaves room for the digest within a keyword. */
    private static final int KEPT_BYTES = Limits.MAX_KEYWORD_BYTES - 40;

    private ExactString() {}

    /** Returns the FIELD of {@code FIELD.keyword}, or null for any other name. */
    public static @Nullable String fieldOf(String name) {
        return name.endsWith(SUFFIX) && !HiddenFields.isHidden(name)
                ? name.substring(0, name.length() - SUFFIX.length())
                : null;
    }

    /**
     * Sets the keyword that stands for a string. One that is too long for a keyword becomes its start, an ellipsis and its
     * digest, so it is still found whole and counted apart from all others.
     */
    public static Value read(byte[] text, int offset, int length, Value out) {
        if (length <= Limits.MAX_KEYWORD_BYTES) {
            return out.setKeyword(text, offset, length);
        }
        int kept = KEPT_BYTES;
        while (kept > 0 && (text[offset + kept] & 0xC0) == 0x80) {
            kept--;
        }
        byte[] tail = ("…" + digest(text, offset, length)).getBytes(UTF_8);
        out.setKeyword(text, offset, kept).keyword().append(tail, 0, tail.length);
        return out;
    }

    private static String digest(byte[] text, int offset, int length) {
        try {
            MessageDigest sha = MessageDigest.getInstance("SHA-256");
            sha.update(text, offset, length);
            return HexFormat.of().formatHex(sha.digest(), 0, 16);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java has SHA-256", e);
        }
    }
}
