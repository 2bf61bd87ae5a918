package dev.dunlin.internal.cli.configuration;

import java.util.List;
import picocli.CommandLine.Model.OptionSpec;

/**
 * What was said for one option, elsewhere than on the command line.
 *
 * @param source the key and its place, in words
 */
record Setting(OptionSpec option, List<String> values, String source) {
    /** Returns an option's key in a file, which is its flag without the dashes. */
    static String key(OptionSpec option) {
        return option.longestName().substring("--".length());
    }

    List<String> asArguments() {
        return values.stream().map(value -> option.longestName() + "=" + value).toList();
    }
}
