package dev.dunlin.internal.soak;

import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "jmh/soak",
        sortOptions = false,
        showDefaultValues = true,
        description = "Keeps a server under a mixed load on loopback, with TLS and a token, and checks every answer"
                + " against a model. Halfway, it offers twice what the server can serve. It exits with 1 if an answer"
                + " is wrong, a resource grows, or the server does not recover. It needs Linux.")
final class Options {
    @Option(names = "--minutes", description = "How long the load lasts.")
    double minutes = 20;

    @Option(names = "--connections", description = "Connections of the mixed load.")
    int connections = 1000;

    @Option(names = "--rate", description = "Their requests a second, in all.")
    double rate = 200;

    @Option(names = "--documents", description = "Documents that stay as they are, beside those being rewritten.")
    int documents = 100_000;

    @Option(names = "--heap", description = "The server's heap, in MiB.")
    int heapMebibytes = 256;

    @Option(names = "--seed", description = "Decides the documents and each connection's requests.")
    long seed = 1;

    @Option(names = "--out", description = "The folder for the report and the samples.")
    Path out = Path.of(System.getProperty("dunlin.root", "."), "jmh/target/soak");

    @Option(names = "--help", usageHelp = true, description = "Show this help.")
    boolean help;

    /** Returns false if there is nothing to do. */
    boolean parse(String... arguments) {
        CommandLine parser = new CommandLine(this);
        parser.parseArgs(arguments);
        if (help) {
            parser.usage(System.out);
        } else if (!(minutes >= 0.5 && rate > 0) || connections < 1 || connections > 3000 || documents < 1000) {
            throw new CommandLine.ParameterException(
                    parser, "it takes half a minute or more, a rate, 1 to 3000 connections and 1000 documents or more");
        }
        return !help;
    }

    long durationNs() {
        return (long) (minutes * 60e9);
    }
}
