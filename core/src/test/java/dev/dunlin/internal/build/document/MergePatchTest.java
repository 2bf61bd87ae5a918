package dev.dunlin.internal.build.document;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.model.DunlinException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class MergePatchTest {
    private static final List<String> LEAVES =
            List.of("null", "1", "1.50e3", "true", "\"\"", "\"é, \\\"}\"", "[]", "[1,{\"a\":null}]");

    private record Merged(String json, boolean changed) {}

    private static Merged merge(String stored, String changes, boolean keepsNulls) {
        ByteRun document = new ByteRun();
        document.set(stored.getBytes(UTF_8), 0, stored.getBytes(UTF_8).length);
        ByteRun out = new ByteRun();
        boolean changed = MergePatch.apply(document, changes.getBytes(UTF_8), keepsNulls, out);
        return new Merged(out.toString(), changed);
    }

    @Test
    void randomObjectsMergeAsTreesOfMapsDo() {
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 3000; i++) {
            Map<String, Object> stored = randomObject(random, 3);
            Map<String, Object> changes = randomObject(random, 3);
            boolean keepsNulls = random.nextBoolean();
            Object expected = plainMerge(stored, changes, keepsNulls);
            assertEquals(
                    new Merged(spell(expected, ""), !expected.equals(stored)),
                    merge(spell(stored, ""), spell(changes, random.nextBoolean() ? "" : " \n"), keepsNulls),
                    stored + " and " + changes);
        }
    }

    private static Map<String, Object> randomObject(SplittableRandom random, int depth) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int left = random.nextInt(4); left > 0; left--) {
            boolean isLeaf = depth == 0 || random.nextBoolean();
            object.put(
                    "k" + random.nextInt(3),
                    isLeaf ? LEAVES.get(random.nextInt(LEAVES.size())) : randomObject(random, depth - 1));
        }
        return object;
    }

    private static Object plainMerge(Object stored, Object changes, boolean keepsNulls) {
        if (!(changes instanceof Map<?, ?> members)) {
            return changes;
        }
        Map<Object, Object> merged = new LinkedHashMap<>(stored instanceof Map<?, ?> old ? old : Map.of());
        members.forEach((name, value) -> merged.compute(
                name, (_, old) -> value.equals("null") && !keepsNulls ? null : plainMerge(old, value, keepsNulls)));
        return merged;
    }

    private static String spell(Object value, String space) {
        return value instanceof Map<?, ?> members
                ? members.entrySet().stream()
                        .map(member -> space + "\"" + member.getKey() + "\":" + spell(member.getValue(), space) + space)
                        .collect(Collectors.joining(",", "{", "}"))
                : value.toString();
    }

    @Test
    void escapesAndSpacesAreNoChangeAndARepeatedKeyGetsOneValue() {
        String stored = "{\"\\u0061\":\"\\u00e9\",\"b\":[1, 2],\"n\":12345678901234567890.10}";
        assertEquals(new Merged(stored, false), merge(stored, " {\"a\":\"é\",\"b\":[1,2],\"c\":null} ", false));
        assertEquals(
                new Merged("{\"a\":1,\"b\":2}", true), merge("{\"a\":1,\"b\":2,\"a\":3}", "{\"a\":0,\"a\":1}", false));
    }

    @Test
    void changesThatAreNoObjectAreRefused() {
        String deep = "{\"a\":".repeat(100) + "1" + "}".repeat(100);
        for (String changes : List.of("", "[]", "null", "{\"a\":", "{\"a\":1,}", "{}{}", "{} x", "{a:1}", deep)) {
            String message = assertThrows(DunlinException.class, () -> merge("{}", changes, false))
                    .getMessage();
            assertTrue(message.contains("changes") || message.contains("at byte"), message);
        }
    }
}
