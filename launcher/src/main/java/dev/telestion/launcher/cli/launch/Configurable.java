package dev.telestion.launcher.cli.launch;

/** A command for which every option that it does not know is configuration. */
public interface Configurable {
  String CONFIG_HELP =
      "%nAny other --KEY VALUE is configuration: --db.port=5 reaches into an object, and --KEY:=JSON"
          + " gives any type. Each option can also be set as TELESTION_<OPTION>. -Dname=value sets"
          + " a system property.";
  String ID_HELP =
      "service:NAME, https://host/x.zip::NAME, a .json, .zip, .jar, .java or .js file, a class,"
          + " maven:GROUP:ARTIFACT:VERSION::NAME or exec:PROGRAM.";

  LaunchOptions launchOptions();
}
