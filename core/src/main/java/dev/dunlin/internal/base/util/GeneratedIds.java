package dev.dunlin.internal.base.util;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigInteger;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Gives ids to the records of one file or request that have no key, and looks for a field that could have been it. An id is
 * a prefix and the record's number, so neighbours share most of their bytes in a segment. One thread owns it.
 */
public final class GeneratedIds {
    /** The members that hold a JSON record's key, the preferred one first. */
    public static final List<String> KEY_NAMES = List.of("id", "_id", "objectID");

    private static final int SAMPLED_RECORDS = 1000;

    /** With fewer records than this, only its name makes a field a likely key. */
    private static final int TELLING_RECORDS = 50;

    private static final int LONGEST_KEY = 200;

    /** The names of keys, the likeliest first. */
    private static final List<Pattern> NAMES = List.of(
            Pattern.compile("(?i).*(?:id|key)"),
            Pattern.compile("(?i).*(?:sku|isbn\\d*|asin|ean|upc|doi|slug|code|number|[ _]no)"),
            Pattern.compile("(?i)name|package|username|login|email|url|uri|path"));

    private static final Pattern CODE = Pattern.compile("(?![-\\d.]+$)\\S+");

    private final String prefix;

    /** The values of each field that has had a new one in every record so far. */
    private final Map<String, Set<String>> candidates = new LinkedHashMap<>();

    private int sampled;
    private long count;

    private GeneratedIds(UUID unique) {
        String digits = new BigInteger(unique.toString().replace("-", ""), 16)
                .setBit(Long.SIZE * 2)
                .toString(36);
        prefix = digits.substring(digits.length() - 20) + '-';
    }

    /** Gives ids that no other records have. */
    public static GeneratedIds random() {
        return new GeneratedIds(UUID.randomUUID());
    }

    /** Gives the same ids whenever the origin is the same, so that records which are read again replace themselves. */
    public static GeneratedIds of(String origin) {
        return new GeneratedIds(UUID.nameUUIDFromBytes(origin.getBytes(UTF_8)));
    }

    public String prefix() {
        return prefix;
    }

    public long count() {
        return count;
    }

    /** Returns the id of the record with this number, which no other record of the input has. */
    public String next(long number) {
        count++;
        return prefix + number;
    }

    /** Returns whether {@link #sample} wants another record. */
    public boolean isSampling() {
        return sampled < SAMPLED_RECORDS && (sampled == 0 || !candidates.isEmpty());
    }

    /** Takes a record's strings and numbers by field. */
    public void sample(Map<String, String> values) {
        if (sampled++ == 0) {
            values.keySet().forEach(name -> candidates.put(name, new HashSet<>()));
        }
        candidates.entrySet().removeIf(field -> {
            String value = values.getOrDefault(field.getKey(), "");
            return value.isEmpty()
                    || value.length() > LONGEST_KEY
                    || !field.getValue().add(value);
        });
    }

    /** Does the same for a JSON object. */
    public void sample(JsonObject record) {
        Map<String, String> values = new LinkedHashMap<>();
        for (JsonObject.Member member : record.members()) {
            values.put(member.name(), member.text() == null ? "" : member.text());
        }
        sample(values);
    }

    /** Says that ids were generated, and how to use a likely key instead, by the option of this name. */
    public String note(String option) {
        return "records with no key get generated ids; "
                + likelyKey()
                        .map(field -> Printable.quote(field)
                                + " looks like one, so to replace documents by it, name it with ")
                        .orElse("if a field holds their key, name it with ")
                + option;
    }

    private Optional<String> likelyKey() {
        return candidates.entrySet().stream()
                .filter(field -> rank(field.getKey()) < NAMES.size()
                        || (sampled >= TELLING_RECORDS
                                && field.getValue().stream().allMatch(CODE.asMatchPredicate())))
                .map(Map.Entry::getKey)
                .min(Comparator.comparingInt(GeneratedIds::rank));
    }

    private static int rank(String field) {
        return IntStream.range(0, NAMES.size())
                .filter(rank -> NAMES.get(rank).matcher(field).matches())
                .findFirst()
                .orElse(NAMES.size());
    }
}
