package dev.dunlin.internal.cli.configuration;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import picocli.CommandLine.Model.OptionSpec;

/** The environment's settings: {@code DUNLIN_MAX_HITS} stands for {@code --max-hits}. An empty variable is not set. */
final class Variables {
    private static final String PREFIX = "DUNLIN_";

    /** Secrets, which no flag takes, and the settings of clients. */
    private static final Set<String> READ_ELSEWHERE = Set.of(
            "DUNLIN_TOKENS", "DUNLIN_TLS_PASSWORD", "DUNLIN_TOKEN", "DUNLIN_TOKEN_FILE", "DUNLIN_TLS", "DUNLIN_TLS_CA");

    /** Kubernetes gives these to every container that lives beside a service named dunlin, or dunlin-something. */
    private static final Pattern SERVICE_LINK =
            Pattern.compile("\\w+(_SERVICE_(HOST|PORT\\w*)=.*|_PORT_\\d+_\\w+=.*|_PORT=(tcp|udp)://.*)");

    private final Map<String, String> unread = new TreeMap<>();

    Variables(Map<String, String> environment) {
        environment.forEach((name, value) -> {
            if (name.startsWith(PREFIX)
                    && !value.isEmpty()
                    && !SERVICE_LINK.matcher(name + "=" + value).matches()) {
                unread.put(name, value);
            }
        });
    }

    /** An option that may be repeated takes a list with commas. */
    List<Setting> take(List<OptionSpec> options) {
        List<Setting> settings = new ArrayList<>();
        for (OptionSpec option : options) {
            String name = PREFIX + Setting.key(option).replace('-', '_').toUpperCase(Locale.ROOT);
            String value = unread.remove(name);
            if (value != null) {
                List<String> values = option.isMultiValue() ? List.of(value.split("\\s*,\\s*", -1)) : List.of(value);
                settings.add(new Setting(option, values, "the variable " + name));
            }
        }
        return settings;
    }

    /** The environment is shared with other programs, so a name that means nothing here is no error. */
    void warnOfTheRest(String command, Consumer<String> warnings) {
        unread.keySet().stream()
                .filter(name -> !READ_ELSEWHERE.contains(name))
                .forEach(name -> warnings.accept(
                        "warning: the variable " + name + " is not a setting of '" + command + "', and is ignored"));
    }
}
