package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.cli.terminal.Terminal;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WrongCallsTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            serach                                 | 2 | there is no command 'serach'
            search tea                             | 2 | either --data DIR or --server
            search --data D --server 127.0.0.1:1 a | 2 | either --data DIR or --server
            search --server 7420 tea               | 2 | HOST:PORT
            search --data D                        | 2 | QUERY
            search --data D --limit -1 tea         | 2 | negative
            search --data D --limit many tea       | 2 | --limit
            search --data D tea                    | 1 | no such data folder
            delete --data D a                      | 1 | no such data folder
            delete --data D                        | 2 | ids or --query
            drop --data D                          | 2 | --index
            check --data D                         | 1 | no such data folder
            index --data D missing.jsonl           | 1 | missing.jsonl: no such file
            index --data D --b 2 -                 | 2 | b must be from 0 to 1
            index --data D --analyzer klingon -    | 2 | the analyzers are: standard
            index --data D --schema s.json -       | 1 | s.json
            index --data D --encoding runes -      | 2 | no encoding is named 'runes'
            index --data D --format xlsx -         | 2 | the formats are json, csv
            index --data D --separator ab -        | 2 | --separator takes one character
            run --data D                           | 2 | --topics
            run --data D --topics - --limit 0      | 2 | --limit
            export --data D                        | 1 | no such data folder
            serve --data D --compact-after 30      | 2 | --compact-after must be a whole number and s, m, h or d
            serve --data D --cache -1              | 2 | --cache must be at least 0
            merge --data D --tier slow             | 2 | the tiers are fast and compact
            serve --data D --port 65536            | 2 | --port
            """)
    void aCallThatCannotWorkSaysWhyAndCreatesNothing(String call, int status, String reason) {
        Path data = folder.resolve("data");
        String[] arguments = Stream.of(call.split(" ", -1))
                .map(word -> word.equals("D") ? data.toString() : word)
                .toArray(String[]::new);
        Outcome.of(arguments).fails(status, reason);
        assertFalse(Files.exists(data));
    }

    @Test
    void helpIsAResultWhenAskedForAndAnErrorOtherwise() {
        Outcome.of().fails(2, "Usage: dunlin");
        assertTrue(Outcome.of("--help").ok().contains("search"));
        assertTrue(Outcome.of("help", "serve").ok().contains("power cut"));
    }

    @Test
    void verboseAddsTheStackTrace() {
        assertTrue(Outcome.of("search", "--verbose", "tea").error().contains("at dev.dunlin"));
        assertTrue(Outcome.of("--verbose", "search", "tea").error().contains("at dev.dunlin"));
    }

    @Test
    void aReaderThatLeavesIsNoFailureButAFullDiskIs() {
        assertEquals(new Outcome(0, "", ""), withFailingOutput(new IOException("Broken pipe")));
        withFailingOutput(new IOException("No space left on device"))
                .fails(1, "cannot write the results: No space left");
    }

    @Test
    void runningOutOfMemoryNamesTheRemedy() {
        ByteArrayOutputStream error = new ByteArrayOutputStream();
        Terminal terminal = new Terminal(InputStream.nullInputStream(), error, error, Terminal.Screen.NONE);
        assertEquals(1, Failures.report(new IllegalStateException(new OutOfMemoryError()), terminal));
        assertTrue(error.toString(StandardCharsets.UTF_8).contains("JAVA_OPTS=-Xmx"));
    }

    private static Outcome withFailingOutput(IOException failure) {
        OutputStream failing = new OutputStream() {
            @Override
            public void write(int value) throws IOException {
                throw failure;
            }
        };
        ByteArrayOutputStream error = new ByteArrayOutputStream();
        int status =
                Main.run(new Terminal(InputStream.nullInputStream(), failing, error, Terminal.Screen.NONE), "--help");
        return new Outcome(status, "", error.toString(StandardCharsets.UTF_8));
    }
}
