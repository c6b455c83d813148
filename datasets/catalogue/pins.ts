import type { Origin } from './origin.js';
import { TRACE_ORIGINS } from './trace-pins.js';

/** Where other people's data lives. None of it is in this project. */
export const ORIGINS: readonly Origin[] = [
  {
    repository: 'oceanly020/hassel-public',
    commit: '4e3b50c32f4e5fd7795a70bc577c0c80c6f659f2',
    licence: 'GPL-2.0 with the Stanford FOSS exception',
    credit: 'Peyman Kazemian, George Varghese, Nick McKeown (Header Space Analysis, NSDI 2012)',
    hashes: {
      'hsa-python/examples/stanford/tf_stanford_backbone/bbra_rtr.tf':
        'sha256:37afec1109aa2ac796dbabb3e4b972a2c00a0abaa0d355e7f8729b4860518be7',
      'hsa-python/examples/stanford/tf_stanford_backbone/bbrb_rtr.tf':
        'sha256:cb1597566b0bfb8629f1773588ba64a7bdccf52e60ab8b113821c53b8329952d',
      'hsa-python/examples/stanford/tf_stanford_backbone/boza_rtr.tf':
        'sha256:d996627b810b9f7c2b36e7a53c433ed99e4e51a4788e8c30c2f902cd182b0490',
      'hsa-python/examples/stanford/tf_stanford_backbone/bozb_rtr.tf':
        'sha256:373c872e107174522e5c2d9cb7f4663cdb41cf6ec13ce52145f644997ba73379',
      'hsa-python/examples/stanford/tf_stanford_backbone/coza_rtr.tf':
        'sha256:289125d3f56443c6dfbb15027353414db6f9a6dccbff81b13f925538be422c1e',
      'hsa-python/examples/stanford/tf_stanford_backbone/cozb_rtr.tf':
        'sha256:b503625aa08f138812ef628abf88ed66d9291c74cf66603e87a23cd69be059ee',
      'hsa-python/examples/stanford/tf_stanford_backbone/goza_rtr.tf':
        'sha256:b898dac04030556dd85a859a88d5e33924414dd5854fb4fa7a89ebdf849e0c4e',
      'hsa-python/examples/stanford/tf_stanford_backbone/gozb_rtr.tf':
        'sha256:c26b94e3e5cbeb0511383628205e4f2c48e2eabdc109bdd1c5f6cc714ddfcec6',
      'hsa-python/examples/stanford/tf_stanford_backbone/poza_rtr.tf':
        'sha256:b33e0fab0eff7d2659839696bdae58f0f5d441610fdec3d6167c6cff2280bf1a',
      'hsa-python/examples/stanford/tf_stanford_backbone/pozb_rtr.tf':
        'sha256:d46454b0b84a68ae2aa19364b6883726d7d7df3f80fdd4bc52847e9edb0de983',
      'hsa-python/examples/stanford/tf_stanford_backbone/roza_rtr.tf':
        'sha256:f956bf13a7f5aa10d21aa45df859cd1b7c4d38336b919a64695c598ab5fa1e87',
      'hsa-python/examples/stanford/tf_stanford_backbone/rozb_rtr.tf':
        'sha256:7f05d3dd2bc6596147c97bd3e674de4ca7d21e694fdc85aca65ab887c19987cd',
      'hsa-python/examples/stanford/tf_stanford_backbone/soza_rtr.tf':
        'sha256:927f35851ceadbcfef07680657ee908d2721d664a42227713c32a724a17b5e14',
      'hsa-python/examples/stanford/tf_stanford_backbone/sozb_rtr.tf':
        'sha256:fcc17b67f4d0f99309ac648dfd4aed3fca27a53b7097a645c394dc54fe500081',
      'hsa-python/examples/stanford/tf_stanford_backbone/yoza_rtr.tf':
        'sha256:94c30d15090a4e783b285f8f685bdd859d807ef8ba2e6ae4991e657ecbba5c35',
      'hsa-python/examples/stanford/tf_stanford_backbone/yozb_rtr.tf':
        'sha256:d2089c6c34ef101d7a4133a9f45253c697c0a240db3139a93b3c32d0c8508400',
      'hsa-python/examples/stanford/tf_stanford_backbone/topology.tf':
        'sha256:ec2856430720f8d840158524a74c5f905dc4958ae7110f73a18b35ce35dc9888',
      'hsa-python/examples/stanford/tf_stanford_backbone/port_map.txt':
        'sha256:ada48d1da2705d16ddd3ec18e83e419b403fac2e01c40372f797ece7e0b034dc',
      'hsa-python/examples/stanford/Stanford_backbone/bbra_rtr_route.txt':
        'sha256:8d8991a4d0de869d8987a068dc678cbc3cb1b7691a0f67e41f21f660c5535f13',
      'hsa-python/examples/stanford/Stanford_backbone/bbrb_rtr_route.txt':
        'sha256:cdd6bb0be6fff5a252d69a49c5c69f45fcd1861ef7b2d8ee5dc078a603d91edf',
      'hsa-python/examples/stanford/Stanford_backbone/boza_rtr_route.txt':
        'sha256:e8db72239afa65dc87a2de603852a43f607415ae1037f4661befb6dee304925c',
      'hsa-python/examples/stanford/Stanford_backbone/bozb_rtr_route.txt':
        'sha256:dde1b0d3ea526ec26df4a3e979a9ee0dfe936d08e77791a45d12ca2f2f2d2a39',
      'hsa-python/examples/stanford/Stanford_backbone/coza_rtr_route.txt':
        'git-blob:759999d043973467887e3d7f1e830f879615196c',
      'hsa-python/examples/stanford/Stanford_backbone/cozb_rtr_route.txt':
        'git-blob:4cdff04e12a156ba625c4fe2b2848d5593d3ca8a',
      'hsa-python/examples/stanford/Stanford_backbone/goza_rtr_route.txt':
        'sha256:49bd910a8e9c4c38c1886d7f93244b712c63c921317c55f2b98d73cdc6c5b4d5',
      'hsa-python/examples/stanford/Stanford_backbone/gozb_rtr_route.txt':
        'sha256:cc8ce3313fe19f5d950ba54e7f41b65bc77d52b65f43d8a054e5be9ef0aa8429',
      'hsa-python/examples/stanford/Stanford_backbone/poza_rtr_route.txt':
        'sha256:8f10a71c09bd6d70265cace769059cf8b3b844889ca5f6de8ad93790361fbfcf',
      'hsa-python/examples/stanford/Stanford_backbone/pozb_rtr_route.txt':
        'sha256:ce345594d4c0ecbcd3a8738cccd57cd310d27fbf0b7529ff7de0ef5235de74ff',
      'hsa-python/examples/stanford/Stanford_backbone/roza_rtr_route.txt':
        'sha256:7c6fc14667ebe23c26ae8e27a949d4aae4a197700d20321630e7b1960d942206',
      'hsa-python/examples/stanford/Stanford_backbone/rozb_rtr_route.txt':
        'sha256:cea9eb1d812fcb7d774c1145047b9116ece8c5ecfd99092314ae822b7e39037b',
      'hsa-python/examples/stanford/Stanford_backbone/soza_rtr_route.txt':
        'git-blob:71d0b2f7091e5e04175542d1bd498d9148cd27f5',
      'hsa-python/examples/stanford/Stanford_backbone/sozb_rtr_route.txt':
        'git-blob:d55eabb99b88b6bbd18c2f8c3eb64fc531d60853',
      'hsa-python/examples/stanford/Stanford_backbone/yoza_rtr_route.txt':
        'sha256:d59a56ab830ab7d81650ceb77d3710b7cb1104d9f612cac41c6e400f49c3df03',
      'hsa-python/examples/stanford/Stanford_backbone/yozb_rtr_route.txt':
        'sha256:b655679cb9618863b41d8a35fe8151efd25ca2f7c87ed0d90f778409a052c03a',
    },
  },
  {
    repository: 'diekmann/net-network',
    commit: '0fb55c5258a2966eb2f818471def853b43356ebb',
    licence: 'per folder: CC BY-NC-SA 3.0 or 4.0 for most, none stated for found_online; see its README.md',
    credit: 'Cornelius Diekmann, TUM Chair for Network Architectures and Services, and contributors',
    hashes: {
      'config_home_user/typical_home_user_iptables-save':
        'sha256:bd7e6fd7048ecdcc40be1da8576342844ccbc69039c0e6687a4210006f013b80',
      'config_internal_office_fw/iptables-save.anonymized':
        'sha256:279298e4bcf899060d5425c719385a229b2b3337a71f22fa9327dc4930ae4958',
      'config_veroneau.net/iptables-save': 'sha256:bffc8f6caba2a87a3c4a6af04ead2c3285f69f06b489a6bb61c030377380b225',
      'configs_chair_for_Network_Architectures_and_Services/iptables-save-2015-05-13_10-53-20':
        'sha256:4eb54e3e56de54a4dcb696faeffaeaa72190bb9b54e9cd73448ef532fc9ab936',
      'configs_chair_for_Network_Architectures_and_Services/iptables-save-2015-05-15_15-23-41':
        'sha256:6f379b3316d0f9a4452e06abf598de9abd3bc0713d8cc22820b272ace021ff7d',
      'configs_chair_for_Network_Architectures_and_Services/iptables-save-2015-09-03_15-56-50':
        'sha256:a5be8124a927aacb1855c82296393912ff85dc19ece9750ea447e9793d0dc236',
      'configs_chair_for_Network_Architectures_and_Services/iptables-save-2016-03-16_13-53-28':
        'sha256:1ac68df91a7bef0e921010f98f60fe4e1c0547be0707d13c6d1bd565f31888ee',
      'configs_chair_for_Network_Architectures_and_Services/iptables-save-2016-06-27_16-29-01':
        'sha256:33c8b0e6b8967c3c49ee8ea8a3b52d0826fa2942ca7fb39cbc4846d197c7f242',
      'configs_chair_for_Network_Architectures_and_Services/iptables_20.10.2013':
        'sha256:bc22fa61fe08103c764a8d8c922378b4089bb252129a259c0f8928a6faa0aa41',
      'configs_chair_for_Network_Architectures_and_Services/iptables_25.07.2014':
        'sha256:fb8a67668e116826666a24ce57f580ac23aa9e420b73a478a2a249e8baff3425',
      'configs_corny_docker/iptables-save.topos4.1':
        'sha256:65b290f289d653b6584af9b269947c3bd06cfdbbfff2764d8f1e60b5db07374d',
      'configs_corny_docker/iptables-save.topos4.1.established':
        'sha256:b3e47fcf860e48d8c8bf0dd50030e8de8439fce80b7c71bcdb1f99df3eb3abd2',
      'configs_medium-sized-company/iptables-save.iptables_mainfw_30.01.2016':
        'sha256:2eaa193269f7089bf7ce7510988df241623e3c82babe8c55d77e27042bd7ddae',
      'configs_medium-sized-company/iptables-save.iptables_mainfw_31.01.2016':
        'sha256:0b70e9c9e81fdbb81f38c717a523407c591feb4868406967c5db8026d4d451c7',
      'configs_openlab/stettenstr/doku/iptables-save.txt':
        'sha256:87d40159ebedd26ea666b8d5bf5a8579923ad2f736a5a0cb76bf65cc67cf6b57',
      'configs_psa/team_a/iptables-save.2016-03-02':
        'sha256:0b0c723aa0e054cb5f9403388e39895d32993cf7e44058b6847201e8bdcf476e',
      'configs_sqrl_shorewall/2014_sep_iptables-saveakachan':
        'sha256:8cb07fec4e06919e7c918c0d3be147b6106799c83052faa90af6ece82909bcb7',
      'configs_sqrl_shorewall/2015_aug_iptables-save':
        'sha256:75fee3a715489fe9efed310c1ae90e92c7d45be4fc9ce8a17b9977878b8c5d25',
      'configs_sqrl_shorewall/2015_aug_iptables-save-spoofing-protection':
        'sha256:79890b720f49979cf353aa9998713ea25d66a7f728a56a0f552166beb7da4957',
      'found_online/sargon/iptables-save.txt':
        'sha256:16ba95da6fdfbdaa1a2f8d02cc6ed7e2a699e335160e9b1bb2dbb696a0b3b67b',
      'README.md': 'sha256:6045e3936e6f88888a36d5817b1142afaa2f240c4e775ace12cb5712ba6d2093',
      'configs_ipv6_server/mailserver': 'sha256:422ad55d5a1bf33cac53520767b493c5c96160d28046895255333546a537dd0f',
    },
  },
  {
    repository: 'hadiasghari/pyasn',
    commit: '4aa80e9a169713b45a7420f926ccca828a493e70',
    licence: 'MIT (repository); the data is from the RouteViews project',
    credit: 'RouteViews, University of Oregon; converted by pyasn',
    hashes: {
      'data/ipasn6_20151101.dat.gz': 'sha256:3ca751b2de8bf08c941a7d98ccfd67f9317484af3396d826ac7270717fdab30e',
    },
  },
  {
    repository: 'neurocuts/neurocuts',
    commit: '09abcf20c0b7b18893585d3b82c66b97f9936b54',
    licence: 'Apache-2.0',
    credit: 'Made with ClassBench (Taylor and Turner) by the NeuroCuts authors',
    hashes: {
      'classbench/acl2_10k': 'sha256:32505e13979dde25f7ae4e0e4abe2c5084299f1a5186d10612494c208e173017',
      'classbench/acl4_10k': 'sha256:a83352e8de4384086e5a49715603f984209f2743d42019e4ed1b3bba25c4ae45',
      'classbench/fw1_10k': 'sha256:c0d8c07a0b4d3de15c9fc4eefb8a96937a57963eb4b7e3967c4f0f141d3f10fa',
      'classbench/fw2_10k': 'sha256:145e9f63db869bb0753e51fd7e5d66a795ff90f4c13ba4e5e528bf01a2475f7c',
      'classbench/ipc2_10k': 'sha256:91c9b36250ae6a0a7fbe4922743b1a7f22a3028af846da23355a9bc7fcd89bb3',
      'classbench/acl1_1k': 'sha256:6f0c4a6dcc99db1ea83e9f30de81c790b6df4ecf5f98c22568e863de1ebe0ae2',
      'classbench/ipc1_1k': 'sha256:03eda71576dc6e3795c4b7c813cd4517c1eb2eec3e7994d83fd3cf423fa18429',
      'classbench/fw1_1k': 'sha256:39cf29cfaa9984f308210f529fb7a499972c8468f389792b298072e23aefaf72',
    },
  },
  {
    repository: 'opendaylight/odltools',
    commit: 'bfecadca0be6eba86b34e4cb52ea7274d3d59268',
    licence: 'EPL-1.0',
    credit: 'OpenDaylight',
    hashes: {
      'odltools/tests/resources/flow_dumps.1.txt':
        'sha256:57acdbe4207d1422e19f70cb65e27e9273582803e6dba080e7fda485f1ff3ae8',
      'odltools/tests/resources/flow_dumps.3.txt':
        'sha256:39e66afd9ba98ee09fab3415dafed7d993070f50b9572179e350fe45819f988a',
    },
  },
  {
    repository: 'cllorenz/fave-project',
    commit: '7ca617076e70431032816945812062353e20a906',
    licence: 'none stated for the data',
    credit: 'Lopes, Bjorner, Godefroid, Jayaraman, Varghese (Checking Beliefs in Dynamic Networks, NSDI 2015)',
    hashes: {
      'fave/bench/wl_cloud/cloud-tf/network.tf':
        'sha256:626ea331f43dfe0003ba692e207d5aaf426917c28cb61944cd29d835db8120fb',
    },
  },
  ...TRACE_ORIGINS,
];
