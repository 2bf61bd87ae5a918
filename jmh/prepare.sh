# Sourced by the scripts beside it. Compiles what has changed, and sets "java" to a command that runs this module.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
source "$root/scripts/find-jdk.sh"
find_jdk

classes= sources=("$root/pom.xml") missing=
for module in jmh model core server/protocol server/client server/node; do
    classes+=$root/$module/target/classes:
    sources+=("$root/$module/pom.xml" "$root/$module/src/main")
    [ -d "$root/$module/target/classes" ] || missing=yes
done

built=$root/jmh/target/built
if [ ! -e "$built" ] || [ -n "$missing" ] || [ -n "$(find "${sources[@]}" -newer "$built" -print -quit)" ]; then
    echo "Compiling" >&2
    "$root/build" --quiet --batch-mode -Dquick -pl jmh -am compile >&2
    touch "$built"
fi

java=("$JAVA_HOME/bin/java" "@$root/config/jvm.options" --add-modules jdk.incubator.vector -XX:+UseParallelGC -Xmx2g
    -Ddunlin.search.threads=1 "-Ddunlin.root=$root" -Dstdout.encoding=UTF-8 "-Djava.util.logging.config.file=$root/jmh/logging.properties"
    -cp "$classes$(cat "$root/jmh/target/libraries")")
