# Sourced by the launchers. find_jdk exports JAVA_HOME for a JDK 25 or newer, or says how to get one.
# "find_jdk java" is content with a runtime that has no compiler.

jdk_is_suitable() {
    [ -x "$1/bin/$2" ] && [ -r "$1/release" ] || return 1
    local line
    while IFS= read -r line; do
        if [[ $line =~ ^JAVA_VERSION=\"([0-9]+) ]]; then
            [ "${BASH_REMATCH[1]}" -ge 25 ]
            return
        fi
    done <"$1/release"
    return 1
}

find_jdk() {
    local tool=${1:-javac} on_path candidate
    on_path=$(command -v "$tool") && on_path=$(readlink -f "$on_path") || on_path=
    for candidate in "${JAVA_HOME:-}" "${on_path%/bin/*}" /usr/lib/jvm/* /usr/java/* /opt/java/* /opt/*jdk* \
        /Library/Java/JavaVirtualMachines/*/Contents/Home /opt/homebrew/opt/openjdk*/libexec/openjdk.jdk/Contents/Home \
        "${HOME:-}"/Library/Java/JavaVirtualMachines/*/Contents/Home "${HOME:-}"/.sdkman/candidates/java/* \
        "${HOME:-}"/.jdks/*; do
        if [ -n "$candidate" ] && jdk_is_suitable "$candidate" "$tool"; then
            export JAVA_HOME=$candidate
            return
        fi
    done
    echo "Dunlin needs a JDK 25 or newer, and found none." >&2
    echo "Install one (https://adoptium.net, or your package manager's openjdk-25-jdk), or point JAVA_HOME at it." >&2
    return 1
}
