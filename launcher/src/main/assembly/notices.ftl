This part of Telestion uses the libraries below. Their code is unchanged, and their sources are published under the
same Maven coordinates. The installation's folder "licenses" holds the texts of the licences, and the licence and
notice files of each library in lib/telestion.jar. Each folder in lib/runtimes has a list like this one, and its jars
hold their own licence files.

<#list dependencyMap as entry>
<#assign library = entry.getKey()>
${library.groupId}:${library.artifactId}:${library.version} (${entry.getValue()?join("; ")})
</#list>
