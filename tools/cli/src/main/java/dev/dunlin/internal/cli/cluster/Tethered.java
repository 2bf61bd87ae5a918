package dev.dunlin.internal.cli.cluster;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/**
 * The main class of a local cluster's children. Each ends when its standard input does, which the system sees to
 * however the parent ends. That is as abrupt as a kill, which all of them survive.
 */
public final class Tethered {
    static final String BROKER = "broker";

    private Tethered() {}

    /** Takes {@code broker}, its settings and its data folder; or a main class and its arguments. */
    public static void main(String[] arguments) throws ReflectiveOperationException {
        Thread.ofPlatform().name("dunlin-tether").daemon().start(Tethered::haltAtEndOfInput);
        if (arguments[0].equals(BROKER)) {
            if (!Files.exists(Path.of(arguments[2], "meta.properties"))) {
                format(arguments[1]);
            }
            run("kafka.Kafka", new String[] {arguments[1]});
        } else {
            run(arguments[0], Arrays.copyOfRange(arguments, 1, arguments.length));
        }
    }

    private static void haltAtEndOfInput() {
        try {
            System.in.transferTo(OutputStream.nullOutputStream());
        } catch (IOException _) {
            // The parent is gone all the same.
        }
        Runtime.getRuntime().halt(1);
    }

    private static void format(String settings) throws ReflectiveOperationException {
        Object clusterId = Class.forName("org.apache.kafka.common.Uuid")
                .getMethod("randomUuid")
                .invoke(null);
        Method execute =
                Class.forName("kafka.tools.StorageTool").getMethod("execute", String[].class, PrintStream.class);
        execute.invoke(null, new String[] {"format", "--config", settings, "--cluster-id=" + clusterId}, System.out);
    }

    private static void run(String mainClass, String[] arguments) throws ReflectiveOperationException {
        Class.forName(mainClass).getMethod("main", String[].class).invoke(null, (Object) arguments);
    }
}
