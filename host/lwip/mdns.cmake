# Adds lwIP's mDNS responder to a target that has lwip_mdns.c. `lwip` is the folder that holds src/.
function(dot3_add_mdns target lwip)
    file(GLOB responder "${lwip}/src/apps/mdns/*.c")
    target_sources(${target} PRIVATE ${responder})
    target_compile_definitions(${target} PRIVATE DOT3_MDNS=1 LWIP_MDNS_RESPONDER=1)
    # lwip_mdns.c says why.
    set(replacements udp_recv=dot3_lwip_mdns_listen udp_sendto_if=dot3_lwip_mdns_send
        mld6_joingroup_netif=dot3_lwip_mdns_join6)
    set_source_files_properties(${responder} PROPERTIES COMPILE_DEFINITIONS "${replacements}")
endfunction()
