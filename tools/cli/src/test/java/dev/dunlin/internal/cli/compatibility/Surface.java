package dev.dunlin.internal.cli.compatibility;

import dev.dunlin.internal.cli.command.Commands;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/** Lists what a program can depend on, a line for each thing, such that a change which could break it changes a line. */
final class Surface {
    private static final Map<String, String> MODULE_OF_PACKAGE =
            Map.of("dev.dunlin", "core", "dev.dunlin.model", "core", "dev.dunlin.client", "server/client");

    private Surface() {}

    /** Lists the public types of the supported packages, and their members. */
    static SortedSet<String> ofJava(Path root) throws IOException, ClassNotFoundException {
        SortedSet<String> lines = new TreeSet<>();
        for (Map.Entry<String, String> supported : MODULE_OF_PACKAGE.entrySet()) {
            String name = supported.getKey();
            try (Stream<Path> files =
                    Files.list(root.resolve(supported.getValue(), "src/main/java", name.replace('.', '/')))) {
                for (String file : files.map(path -> path.getFileName().toString())
                        .filter(each -> each.matches("\\w+\\.java"))
                        .toList()) {
                    String type = name + "." + file.replace(".java", "");
                    add(Class.forName(type, false, Surface.class.getClassLoader()), lines);
                }
            }
        }
        return lines;
    }

    private static void add(Class<?> type, SortedSet<String> lines) {
        if (!isVisible(type.getModifiers())) {
            return;
        }
        lines.add(type.getName() + " is " + kind(type));
        Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Arrays.stream(type.getGenericInterfaces()))
                .filter(parent -> !List.of(Object.class, Record.class).contains(parent))
                .forEach(parent -> lines.add(type.getName() + " extends " + name(parent)));
        Stream.<Member[]>of(type.getDeclaredFields(), type.getDeclaredConstructors(), type.getDeclaredMethods())
                .flatMap(Arrays::stream)
                .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
                .forEach(member -> lines.add(type.getName() + " offers " + describe(member)));
        for (Class<?> nested : type.getDeclaredClasses()) {
            add(nested, lines);
        }
    }

    private static String kind(Class<?> type) {
        if (type.isInterface()) {
            // A switch over a sealed type names every subtype.
            return type.isSealed() ? "one of " + names(type.getPermittedSubclasses()) : "an interface";
        }
        if (type.isEnum()) {
            return "an enum";
        }
        if (type.isRecord()) {
            // A pattern names every component, so even one more would break it.
            return Arrays.stream(type.getRecordComponents())
                    .map(RecordComponent::getName)
                    .collect(Collectors.joining(", ", "a record of ", ""));
        }
        return Modifier.isFinal(type.getModifiers()) ? "a final class" : "an open class";
    }

    private static boolean isVisible(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }

    private static String describe(Member member) {
        String prefix = Modifier.isStatic(member.getModifiers()) ? "static " : "";
        return switch (member) {
            case Field field -> prefix + field.getName() + ": " + name(field.getGenericType());
            case Method method ->
                prefix + method.getName() + parameters(method) + ": " + name(method.getGenericReturnType());
            default -> "new" + parameters((Executable) member);
        };
    }

    private static String parameters(Executable executable) {
        String thrown = names(executable.getGenericExceptionTypes());
        return "(" + names(executable.getGenericParameterTypes()) + (executable.isVarArgs() ? "...)" : ")")
                + (thrown.isEmpty() ? "" : " throws " + thrown);
    }

    private static String names(Type[] types) {
        return Arrays.stream(types).map(Surface::name).collect(Collectors.joining(", "));
    }

    private static String name(Type type) {
        return type.getTypeName().replaceAll("\\bjava\\.(lang|util)\\.(?=[A-Z])", "");
    }

    /** Lists the commands and their flags, which are also the keys and variables of a server's configuration. */
    static SortedSet<String> ofCommands() {
        SortedSet<String> lines = new TreeSet<>();
        add(new Commands().parser(), lines);
        return lines;
    }

    private static void add(CommandLine command, SortedSet<String> lines) {
        String name = command.getCommandSpec().qualifiedName();
        lines.add(name);
        for (OptionSpec option : command.getCommandSpec().options()) {
            if (!option.inherited()) {
                String value = (option.arity().max() > 0 ? " VALUE" : "") + (option.required() ? ", required" : "");
                Arrays.stream(option.names()).forEach(flag -> lines.add(name + " " + flag + value));
            }
        }
        command.getSubcommands().values().forEach(each -> add(each, lines));
    }
}
