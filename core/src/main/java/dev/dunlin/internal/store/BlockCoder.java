package dev.dunlin.internal.store;

import dev.dunlin.internal.io.Failures;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.model.Tier;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;
import net.jpountz.lz4.LZ4Compressor;
import net.jpountz.lz4.LZ4Exception;
import net.jpountz.lz4.LZ4Factory;
import net.jpountz.lz4.LZ4SafeDecompressor;
import org.jspecify.annotations.Nullable;

/** Compresses and decompresses blocks of stored text, as each tier does. One thread owns it. */
final class BlockCoder {
    private @Nullable LZ4Compressor compressor;
    private @Nullable LZ4SafeDecompressor decompressor;

    void compress(Tier tier, ByteRun raw, ByteRun compressed) {
        if (tier == Tier.COMPACT) {
            deflate(raw, compressed);
            return;
        }
        compressor =
                compressor != null ? compressor : LZ4Factory.fastestInstance().fastCompressor();
        byte[] target = compressed.resize(compressor.maxCompressedLength(raw.length()));
        compressed.resize(compressor.compress(raw.array(), 0, raw.length(), target, 0, compressed.length()));
    }

    private static void deflate(ByteRun raw, ByteRun compressed) {
        try (Deflater deflater = new Deflater(Deflater.DEFAULT_COMPRESSION, true)) {
            deflater.setInput(raw.array(), 0, raw.length());
            deflater.finish();
            compressed.clear();
            while (!deflater.finished()) {
                int start = compressed.length();
                byte[] target = compressed.resize(start + StoreLayout.BLOCK_BYTES);
                compressed.resize(start + deflater.deflate(target, start, StoreLayout.BLOCK_BYTES));
            }
        }
    }

    /** Fills the raw bytes, up to the length that they have. */
    void decompress(Tier tier, ByteRun compressed, ByteRun raw) throws DataFormatException {
        if (tier == Tier.COMPACT) {
            try (Inflater inflater = new Inflater(true)) {
                inflater.setInput(compressed.array(), 0, compressed.length());
                raw.resize(inflater.inflate(raw.array(), 0, raw.length()));
            }
            return;
        }
        decompressor =
                decompressor != null ? decompressor : LZ4Factory.safeInstance().safeDecompressor();
        try {
            raw.resize(
                    decompressor.decompress(compressed.array(), 0, compressed.length(), raw.array(), 0, raw.length()));
        } catch (LZ4Exception e) {
            throw new DataFormatException(Failures.message(e));
        }
    }
}
