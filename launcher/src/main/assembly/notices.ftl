Telestion includes the libraries below. Their code is unchanged, and their sources are published under the same
Maven coordinates. The folder "licenses" holds the texts of the licences, and the licence and notice files of each
library in lib/telestion.jar. The jars in lib/runtimes hold their own.

<#list dependencyMap as entry>
<#assign library = entry.getKey()>
${library.groupId}:${library.artifactId}:${library.version} (${entry.getValue()?join("; ")})
</#list>
