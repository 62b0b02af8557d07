# shellcheck shell=bash disable=SC2034,SC2154
# Finds the JVM and its options. Sourced, with _t_home set to the installation.
# The environment is the services' configuration, so each variable has a name that no user would choose.

_t_fail() {
  echo "error: $1" >&2
  exit 1
}

if [[ -n ${JAVA_HOME-} ]]; then
  _t_java=$JAVA_HOME/bin/java
  [[ -x $_t_java ]] || _t_fail "JAVA_HOME is $JAVA_HOME, which has no bin/java. Point it to Java 17 or later, or unset it."
else
  hash java 2>/dev/null || _t_fail "Telestion needs Java 17 or later, and there is no java on the PATH. Install it, or set JAVA_HOME."
  _t_java=${BASH_CMDS[java]}
fi
_t_jdk=$(readlink -f -- "$_t_java")
_t_jdk=${_t_jdk%/bin/*}

_t_release=
[[ -r $_t_jdk/release ]] && IFS= read -r -d '' _t_release <"$_t_jdk/release"
[[ $_t_release == *JAVA_VERSION=* ]] || _t_release=$("$_t_java" -version 2>&1)
[[ $_t_release =~ (JAVA_VERSION=|version\ )\"(1\.)?([0-9]+) ]] || _t_fail "$_t_java does not run. Telestion needs Java 17 or later."
_t_version=${BASH_REMATCH[3]}
((_t_version >= 17)) || _t_fail "Telestion needs Java 17 or later, and $_t_java is Java $_t_version. Install a newer one, or set JAVA_HOME."

_t_jar=$_t_home/lib/telestion.jar
# The JVM's own messages belong on stderr, and a class archive that does not fit is worth none.
_t_options=(-Xlog:disable "-Xlog:all=warning,cds*=off:stderr")
((_t_version >= 25)) && _t_options+=("-Xlog:aot*=off:stderr")
# Mapped at its own address, the archive stays shared and need not be patched page by page.
_t_options+=(-XX:+UnlockDiagnosticVMOptions -XX:ArchiveRelocationMode=0)
# Code that is only warm during the start is not worth compiling. Hot code still gets both compilers.
_t_options+=(-XX:Tier3{InvocationThreshold=500,MinInvocationThreshold=500,CompileThreshold=4000,BackEdgeThreshold=10000}
  -XX:Tier4{InvocationThreshold=60000,MinInvocationThreshold=8000,CompileThreshold=160000,BackEdgeThreshold=480000})
_t_options+=(-XX:CompileCommand=quiet)
_t_scale=-XX:CompileCommand=CompileThresholdScaling
# Only the second compiler gives these the processor's instructions for AES-GCM and SHA-2, and a large
# archive crawls until it has.
for _t_method in com.sun.crypto.provider.{GHASH::{update,processBlocksDirect},CounterMode::crypt} \
  sun.security.provider.{SHA{2,5}::implCompress,DigestBase::implCompressMultiBlock}; do
  _t_options+=("$_t_scale,$_t_method,0.0001")
done
# Compiled in one piece, the decryption would take the compiler 18 MiB.
_t_options+=('-XX:CompileCommand=dontinline,com.sun.crypto.provider.GaloisCounterMode*::*')
# The JDK's writer of classes is busy during the start alone.
_t_options+=("$_t_scale,jdk.internal.org.objectweb.asm.*::*,20.0")
# The table grows as it is needed.
_t_options+=(-XX:StringTableSize=8192)
# An idle JVM would wake some thirty times a second for its own housekeeping. Later ones lack these options.
# AsyncDeflationInterval stays as it is: 10 s would cost a busy event bus a fifth of its rate.
((_t_version > 22)) || _t_options+=(-XX:GuaranteedSafepointInterval=10000)
((_t_version > 24)) || _t_options+=(-XX:PerfDataSamplingInterval=10000)
((_t_version > 19)) || _t_options+=(-XX:G1ConcRefinementServiceIntervalMillis=10000)
# Each of Netty's pools fills a whole chunk with zeros for its first buffer. This makes that 1 MiB, not 4.
_t_options+=(-Dio.netty.allocator.maxOrder=7)
# Setting these from Java would start its logging, which most starts can do without.
_t_options+=("-Djava.security.properties=$_t_home/lib/java.security")
# Netty loads a native library and uses sun.misc.Unsafe, of which newer JVMs warn.
((_t_version >= 22)) && _t_options+=(--enable-native-access=ALL-UNNAMED)
((_t_version >= 23)) && _t_options+=(--sun-misc-unsafe-memory-access=allow)

# A class archive fits one JVM and one jar. NAME.key says which, and NAME.jsa is the archive.
_t_name=${_t_jdk//[^A-Za-z0-9.]/_}
_t_key=$(stat -L -c '%n %s %Y' -- "$_t_jar" "$_t_jdk/lib/modules" 2>/dev/null)

_t_has_key() {
  _t_found=
  [[ -r $1/$_t_name.key ]] && IFS= read -r -d '' _t_found <"$1/$_t_name.key"
  [[ -n $_t_key && $_t_found == "$_t_key" ]]
}

# Adds options to _t_text, in the syntax of the JVM's argument files.
_t_text=
_t_add() {
  for _t_word; do
    _t_word=${_t_word//\\/\\\\}
    _t_word=${_t_word//$'\n'/\\n}
    _t_text+=\"${_t_word//\"/\\\"}\"$'\n'
  done
}
