package dev.dunlin.internal.spark;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.serializer.JavaSerializer;

/** Starts Spark with the user's settings, and the few that the jobs depend on. */
final class Contexts {
    private static final String EXECUTOR_FLAGS = "spark.executor.extraJavaOptions";

    private Contexts() {}

    static JavaSparkContext start(String job) throws IOException {
        // Spark's Kryo cannot write records.
        SparkConf settings = new SparkConf()
                .setIfMissing("spark.app.name", "dunlin " + job)
                .set("spark.serializer", JavaSerializer.class.getName());
        if (!settings.get("spark.master", "").matches("local(\\[.*])?")) {
            settings.set(EXECUTOR_FLAGS, engineFlags() + " " + settings.get(EXECUTOR_FLAGS, ""));
        }
        return new JavaSparkContext(settings);
    }

    private static String engineFlags() throws IOException {
        try (InputStream file = Objects.requireNonNull(Contexts.class.getResourceAsStream("jvm.options"))) {
            return new String(file.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> line.startsWith("-"))
                    .collect(Collectors.joining(" "));
        }
    }
}
