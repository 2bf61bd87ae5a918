# Sourced by ./dunlin, with $root and $application set.

# Archives the classes that a small load uses, so that commands start sooner. A JVM ignores an archive that is empty or
# does not suit it, so a failure here costs only that time, and is not repeated. Launchers may run this side by side.
archive_classes() {
    [ -d "$application/lib" ] || return 0
    local training
    training=$(mktemp -d "$application/training.XXXXXX") || return 0
    echo '{"id":"a","text":"green tea"}' |
        "$JAVA_HOME/bin/java" "@$root/config/jvm.options" "@$root/config/launcher.options" -XX:+UseSerialGC \
            -XX:TieredStopAtLevel=1 "-XX:ArchiveClassesAtExit=$training/classes.jsa" \
            -jar "$application/dunlin.jar" index --data "$training/data" - || rm -f "$training/classes.jsa"
    touch "$training/classes.jsa" && mv -f "$training/classes.jsa" "$application" || true
    rm -rf "$training"
}
