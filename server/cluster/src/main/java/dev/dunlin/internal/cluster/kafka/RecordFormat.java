package dev.dunlin.internal.cluster.kafka;

import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.util.Packer;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Schema;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the records of both topics share: they are big-endian, and begin with a magic number and a version. */
public final class RecordFormat {
    private static final int VERSION = 1;

    /** A record that no version of Dunlin could use, so that every replica skips it alike. */
    public static final class BadRecordException extends RuntimeException {
        private static final long serialVersionUID = 1;

        public BadRecordException(String reason) {
            super(reason, null, false, false);
        }
    }

    /** A record that a later version would apply. To skip it would lose a write. */
    public static final class LaterVersionException extends RuntimeException {
        private static final long serialVersionUID = 1;

        LaterVersionException(String feature) {
            super("it uses " + feature + ", which needs a later Dunlin", null, false, false);
        }
    }

    private RecordFormat() {}

    static Packer begin(int magic) {
        return new Packer(ByteOrder.BIG_ENDIAN).int32(magic).tag(VERSION);
    }

    static <T> T read(byte @Nullable [] bytes, int magic, Function<Unpacker, T> reader) {
        Unpacker in = new Unpacker(ByteBuffer.wrap(bytes == null ? new byte[0] : bytes));
        if (bytes == null || bytes.length < Integer.BYTES || in.int32() != magic) {
            throw new BadRecordException("Dunlin did not write it");
        }
        try {
            int version = in.tag();
            if (version != VERSION) {
                throw new LaterVersionException("format version " + version);
            }
            return reader.apply(in);
        } catch (DunlinException cutShortOrTooLarge) {
            throw new BadRecordException(Failures.message(cutShortOrTooLarge));
        }
    }

    static <K, V> Map<K, V> readMap(Unpacker in, Supplier<K> key, Supplier<V> value) {
        Map<K, V> map = new TreeMap<>();
        in.list(() -> Map.entry(key.get(), value.get())).forEach(entry -> map.put(entry.getKey(), entry.getValue()));
        return map;
    }

    /** Writes each setting as text, which is empty if it is not given. */
    static Packer write(Packer out, Settings settings) {
        Stream.of(settings.analyzer(), settings.k1(), settings.b(), settings.store())
                .forEach(setting -> out.text(Objects.toString(setting, "")));
        return write(out, settings.schema());
    }

    static Settings readSettings(Unpacker in) {
        return new Settings(
                setting(in, text -> text),
                setting(in, Float::valueOf),
                setting(in, Float::valueOf),
                setting(in, Boolean::valueOf),
                readSchema(in));
    }

    private static <T> @Nullable T setting(Unpacker in, Function<String, T> parser) {
        String text = in.text();
        try {
            return text.isEmpty() ? null : parser.apply(text);
        } catch (NumberFormatException _) {
            throw new BadRecordException(Printable.quote(text) + " is no number");
        }
    }

    static Packer write(Packer out, Schema schema) {
        return out.text(schema.isEmpty() ? "" : schema.toJson());
    }

    static Schema readSchema(Unpacker in) {
        String json = in.text();
        try {
            return json.isEmpty() ? Schema.empty() : Schema.parse(json);
        } catch (DunlinException e) {
            // The root had parsed it.
            throw new LaterVersionException("a schema that this version cannot use (" + e.getMessage() + ")");
        }
    }
}
