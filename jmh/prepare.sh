# Sourced by the scripts beside it. Compiles what has changed, and sets "java" to a command that runs this module.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
source "$root/scripts/find-jdk.sh"
find_jdk

built=$root/jmh/target/built
if [ ! -e "$built" ] || [ ! -d "$root/core/target/classes" ] || [ -n "$(find "$root"/{core,jmh}/src/main "$root"/{.,core,jmh}/pom.xml -newer "$built" | head -n 1)" ]; then
    echo "Compiling" >&2
    "$root/build" --quiet --batch-mode -Dquick -pl jmh -am compile >&2
    touch "$built"
fi

java=("$JAVA_HOME/bin/java" "@$root/config/jvm.options" --add-modules jdk.incubator.vector -XX:+UseParallelGC -Xmx2g
    "-Ddunlin.root=$root" -Dstdout.encoding=UTF-8 "-Djava.util.logging.config.file=$root/jmh/logging.properties"
    -cp "$root/jmh/target/classes:$root/core/target/classes:$(cat "$root/jmh/target/libraries")")
