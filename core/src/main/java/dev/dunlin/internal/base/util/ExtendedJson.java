package dev.dunlin.internal.base.util;

import java.time.Instant;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Makes plain JSON of what other programs export. MongoDB wraps values, as in <code>{"$oid": "65a0"}</code> and
 * <code>{"$date": {"$numberLong": "1715938200000"}}</code>, and Python writes {@code NaN}, which becomes null.
 */
public final class ExtendedJson {
    public static final String NOTE =
            "MongoDB's wrapped values, such as $oid and $date, are stored as plain ones, and NaN and Infinity as null";

    private static final String STRING = "\"(?:[^\"\\\\]++|\\\\.)*+\"";
    private static final String MILLIS = "-?\\d{1,18}";

    /** A string is matched only to be passed over. Each space stands for any white space. */
    private static final Pattern PART = Pattern.compile((STRING + "|(?<=[:,\\[\\s])(?:NaN|-?Infinity)(?=[,\\]}\\s])"
                    + "|(?<!^)\\{ \"\\$(?:"
                    + "(?:oid|uuid|symbol|date)\" : (?<string>" + STRING + ")"
                    + "|binary\" : \\{ \"base64\" : (?<bytes>" + STRING + ") , \"subType\" : \"\\w++\" }"
                    + "|date\" : (?:(?<millis>" + MILLIS + ")|\\{ \"\\$numberLong\" : \"(?<long>" + MILLIS + ")\" })"
                    + "|number(?:Int|Long|Double|Decimal)\" : \""
                    + "(?:(?<number>-?(?:0|[1-9]\\d*+)(?:\\.\\d++)?(?:[eE][-+]?\\d++)?)|NaN|-?Infinity)\""
                    + ") }")
            .replace(" ", "\\s*+"));

    private ExtendedJson() {}

    /** Returns false if a text surely has no wrapped value. */
    public static boolean mayBeWrapped(String json) {
        return json.contains("\"$");
    }

    /** Does the same for UTF-8. */
    public static boolean mayBeWrapped(byte[] json, int start, int end) {
        for (int at = start; (at = ByteSearch.either(json, at, end, '$', '$')) < end; at++) {
            if (at > start && json[at - 1] == '"' && at + 1 < end && json[at + 1] >= 'a') {
                return true;
            }
        }
        return false;
    }

    /** Returns a record with every other character as it was, so that a broken one stays broken in the same way. */
    public static String toPlain(String json) {
        StringBuilder plain = new StringBuilder();
        int copied = 0;
        Matcher part = PART.matcher(json);
        // Matching starts only where a part can, so a string that never closes is read once.
        for (int at = 0; at < json.length(); at++) {
            char next = json.charAt(at);
            if ("\"{NI-".indexOf(next) >= 0
                    && part.region(at, json.length())
                            .useTransparentBounds(true)
                            .useAnchoringBounds(false)
                            .lookingAt()) {
                if (next != '"') {
                    plain.append(json, copied, at).append(valueOf(part));
                    copied = part.end();
                }
                at = part.end() - 1;
            } else if (next == '"') {
                break;
            }
        }
        return copied == 0 ? json : plain.append(json, copied, json.length()).toString();
    }

    private static String valueOf(Matcher part) {
        String millis = part.group("millis") != null ? part.group("millis") : part.group("long");
        if (millis != null) {
            return "\"" + Instant.ofEpochMilli(Long.parseLong(millis)) + '"';
        }
        for (String kind : new String[] {"string", "bytes", "number"}) {
            if (part.group(kind) != null) {
                return part.group(kind);
            }
        }
        return "null";
    }
}
