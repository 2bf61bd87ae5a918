package dev.dunlin.internal.node.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.util.Utf8;
import java.util.HexFormat;

/** Reads a part of a URL. The usual decoders replace what is not UTF-8, which would search for or write another text. */
final class PercentEncoding {
    private static final char REPLACEMENT = '\uFFFD';

    private PercentEncoding() {}

    /** The place is for the message, which never quotes the text: a careless client may have put a secret there. */
    static String decode(String encoded, String place) {
        byte[] bytes = encoded.getBytes(UTF_8);
        int length = 0;
        for (int at = 0; at < bytes.length; at++) {
            if (bytes[at] != '%') {
                bytes[length++] = bytes[at];
            } else if (at + 2 < bytes.length
                    && HexFormat.isHexDigit(bytes[at + 1])
                    && HexFormat.isHexDigit(bytes[at + 2])) {
                bytes[length++] =
                        (byte) (HexFormat.fromHexDigit(bytes[at + 1]) << 4 | HexFormat.fromHexDigit(bytes[at + 2]));
                at += 2;
            } else {
                throw Refusal.badRequest(
                        place + " has a % without two hexadecimal digits; write a percent sign as %25");
            }
        }
        // Bytes that were sent unescaped have been decoded already, and the bad ones replaced.
        if (Utf8.skipValid(bytes, 0, length) < length || encoded.indexOf(REPLACEMENT) >= 0) {
            throw Refusal.badRequest(place + " is not UTF-8");
        }
        return new String(bytes, 0, length, UTF_8);
    }
}
