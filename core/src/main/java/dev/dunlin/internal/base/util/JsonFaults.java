package dev.dunlin.internal.base.util;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;

/** Words a JSON parser's complaints for a client, who can do nothing with the names of its classes and features. */
public final class JsonFaults {
    private static final int MAX_FAULT_CHARS = 200;

    private JsonFaults() {}

    public static String describe(JsonProcessingException failure, boolean withLine) {
        JsonLocation at = failure.getLocation();
        String place = at == null
                ? ""
                : " at " + (withLine ? "line " + at.getLineNr() + ", " : "") + "column " + at.getColumnNr();
        String problem = String.valueOf(failure.getOriginalMessage())
                .replaceFirst("(?s)( \\((start marker|for \\w+ starting|not recognized).*|: enable `.*)", "")
                .replaceFirst(", from `[^`]*`", "");
        return "bad JSON" + place + ": " + Printable.of(problem, MAX_FAULT_CHARS);
    }
}
