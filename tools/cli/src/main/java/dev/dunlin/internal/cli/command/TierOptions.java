package dev.dunlin.internal.cli.command;

import dev.dunlin.model.FolderOptions;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** When a server moves segments to the compact tier, and how much of it is kept decoded. */
final class TierOptions {
    private static final Pattern AGE = Pattern.compile("([0-9]{1,9})([smhd])");
    private static final Map<String, ChronoUnit> UNITS =
            Map.of("s", ChronoUnit.SECONDS, "m", ChronoUnit.MINUTES, "h", ChronoUnit.HOURS, "d", ChronoUnit.DAYS);

    @Option(
            names = "--compact-after",
            paramLabel = "AGE",
            description =
                    "Move a segment to the compact tier once its newest document is this old, as in 90m, 12h or 30d.")
    @Nullable
    String age;

    @Option(
            names = "--fast-tier-size",
            paramLabel = "MIB",
            description =
                    "Move an index's oldest segments to the compact tier when its fast ones pass so many mebibytes.")
    @Nullable
    Integer fastMebibytes;

    @Option(
            names = "--cache",
            paramLabel = "MIB",
            description =
                    "Mebibytes for the compact tier's most wanted lists, decoded (default: a quarter of the heap, from 32 to 256).")
    @Nullable
    Integer cacheMebibytes;

    FolderOptions applyTo(FolderOptions given) {
        FolderOptions options = age == null ? given : given.withCompactAfter(parseAge(age));
        options = fastMebibytes == null ? options : options.withFastTierBytes(bytes("--fast-tier-size", fastMebibytes));
        return cacheMebibytes == null ? options : options.withCacheBytes(bytes("--cache", cacheMebibytes));
    }

    private static Duration parseAge(String text) {
        Matcher age = AGE.matcher(text);
        if (!age.matches()) {
            throw new WrongCall(
                    "--compact-after must be a whole number and s, m, h or d, as in 30d, not '" + text + "'");
        }
        return Duration.of(Long.parseLong(age.group(1)), Objects.requireNonNull(UNITS.get(age.group(2))));
    }

    private static long bytes(String option, int mebibytes) {
        if (mebibytes < 0) {
            throw new WrongCall(option + " must be at least 0, not " + mebibytes);
        }
        return (long) mebibytes << 20;
    }
}
