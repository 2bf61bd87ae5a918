package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.terminal.Terminal;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Locale;
import java.util.zip.GZIPOutputStream;

/** Where an export goes: standard output, or a file that gets its name only once it is whole. */
final class ExportTarget {
    /** Writes an export, and says what it held. */
    @FunctionalInterface
    interface Contents {
        String writeTo(OutputStream stream) throws IOException;
    }

    private static final int BUFFER_BYTES = 1 << 16;

    private ExportTarget() {}

    static String write(Terminal terminal, Contents contents) throws IOException {
        OutputStream output = new OutputStream() {
            @Override
            public void write(int value) {
                terminal.write(new byte[] {(byte) value}, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) {
                terminal.write(Arrays.copyOfRange(bytes, offset, offset + length), length);
            }
        };
        return write(output, false, contents);
    }

    static String write(Path file, Contents contents) throws IOException {
        boolean gzip = file.toString().toLowerCase(Locale.ROOT).endsWith(".gz");
        if (Files.exists(file) && (!Files.isRegularFile(file) || Files.isSymbolicLink(file))) {
            // A pipe, a device or a link must not be replaced.
            return write(Files.newOutputStream(file), gzip, contents);
        }
        Path draft = file.resolveSibling(
                file.getFileName() + "." + ProcessHandle.current().pid() + ".part");
        try (var _ = new OnSignal(() -> draft.toFile().delete())) {
            String summary = write(Files.newOutputStream(draft, StandardOpenOption.CREATE_NEW), gzip, contents);
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            return summary;
        } catch (NoSuchFileException _) {
            throw new IOException(file + ": its folder does not exist");
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    private static String write(OutputStream target, boolean gzip, Contents contents) throws IOException {
        try (target;
                OutputStream stream = new BufferedOutputStream(
                        gzip ? new GZIPOutputStream(target, BUFFER_BYTES) : target, BUFFER_BYTES)) {
            return contents.writeTo(stream);
        }
    }
}
