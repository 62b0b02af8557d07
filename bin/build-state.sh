# shellcheck shell=bash disable=SC2154 # Sourced, with _t_root set to the checkout.

# It bears the time at which the last good build began.
_t_stamp=$_t_root/launcher/target/built

# The change time also catches a file that was moved in with an old date; a folder's, a deletion.
_t_is_built() {
  [[ -f $_t_stamp && -z $(find "$_t_root"/{pom.xml,.mvn} "$_t_root"/plugins/runtimes/pom.xml \
    "$_t_root"/{common/*,config,descriptors/*,launcher,plugins/{api,services,testkit},plugins/runtimes/*/}/{pom.xml,src/main} \
    -cnewer "$_t_stamp" -print -quit 2>&1) ]]
}
